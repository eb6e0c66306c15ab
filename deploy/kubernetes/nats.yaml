apiVersion: v1
kind: Service
metadata: {name: nats}
spec:
  clusterIP: None
  # The nodes must find each other before any of them is ready.
  publishNotReadyAddresses: true
  selector: {app: nats}
  ports:
    - {name: client, port: 4222}
    - {name: cluster, port: 6222}
    - {name: monitor, port: 8222}
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: nats}
spec:
  serviceName: nats
  replicas: 3
  podManagementPolicy: Parallel
  selector: {matchLabels: {app: nats}}
  template:
    metadata: {labels: {app: nats}}
    spec:
      topologySpreadConstraints:
        - {maxSkew: 1, topologyKey: kubernetes.io/hostname, whenUnsatisfiable: ScheduleAnyway, labelSelector: {matchLabels: {app: nats}}}
      containers:
        - name: nats
          image: nats:2.15-alpine
          args: [--config, /etc/linger/cluster.conf]
          env:
            - {name: NODE_NAME, valueFrom: {fieldRef: {fieldPath: metadata.name}}}
            - {name: ROUTE, valueFrom: {secretKeyRef: {name: linger, key: route}}}
            - {name: SERVICE, valueFrom: {secretKeyRef: {name: linger, key: service}}}
            - {name: PRODUCER, valueFrom: {secretKeyRef: {name: linger, key: producer}}}
            - {name: CONSUMER, valueFrom: {secretKeyRef: {name: linger, key: consumer}}}
            - {name: CLIENT_LISTEN, value: '"0.0.0.0:4222"'}
            - {name: CLUSTER_LISTEN, value: '"0.0.0.0:6222"'}
            - {name: MONITOR_LISTEN, value: '"0.0.0.0:8222"'}
            - {name: STORE_DIR, value: '"/data"'}
            - name: ROUTES
              value: '["nats://route:$(ROUTE)@nats-0.nats:6222", "nats://route:$(ROUTE)@nats-1.nats:6222", "nats://route:$(ROUTE)@nats-2.nats:6222"]'
            - {name: ROUTE_PASSWORD, value: '"$(ROUTE)"'}
            - {name: SERVICE_PASSWORD, value: '"$(SERVICE)"'}
            - {name: PRODUCER_PASSWORD, value: '"$(PRODUCER)"'}
            - {name: CONSUMER_PASSWORD, value: '"$(CONSUMER)"'}
          readinessProbe: {httpGet: {path: "/healthz?js-server-only=true", port: 8222}}
          resources: {requests: {cpu: 500m, memory: 1Gi}}
          volumeMounts:
            - {name: config, mountPath: /etc/linger}
            - {name: data, mountPath: /data}
      volumes:
        - {name: config, configMap: {name: nats}}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 20Gi}}}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {name: nats}
spec:
  maxUnavailable: 1
  selector: {matchLabels: {app: nats}}
