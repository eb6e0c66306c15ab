apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata: {name: improve}
spec:
  scaleTargetRef: {name: improve}
  # The first worker creates the consumer that KEDA reads, so one always runs.
  minReplicaCount: 1
  maxReplicaCount: 64
  pollingInterval: 5
  triggers:
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats.linger.svc.cluster.local:8222
        account: $G
        stream: LINGER_JOBS
        consumer: improve
        # Jobs waiting or running for each pod, which runs one at a time.
        lagThreshold: "4"
