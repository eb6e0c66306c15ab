# What every service's pod has in common. It is merged into each Deployment.
apiVersion: apps/v1
kind: Deployment
metadata: {name: any}
spec:
  template:
    spec:
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables that look like Linger's own.
      enableServiceLinks: false
      containers:
        - name: linger
          image: linger
          env:
            - {name: LINGER_SERVER, value: "nats://nats-0.nats:4222,nats://nats-1.nats:4222,nats://nats-2.nats:4222"}
            - {name: LINGER_USER, value: linger}
            - {name: LINGER_PASSWORD, valueFrom: {secretKeyRef: {name: linger, key: service}}}
            - {name: LINGER_REPLICAS, value: "3"}
            - {name: LINGER_HTTP, value: "0.0.0.0:8080"}
            - {name: LINGER_HTTP_PASSWORD, valueFrom: {secretKeyRef: {name: linger, key: http}}}
            - {name: LINGER_LOG_FORMAT, value: json}
          ports: [{name: http, containerPort: 8080}]
          # No liveness probe: a service waits for NATS by itself, and exits if it fails.
          readinessProbe: {httpGet: {path: "/healthz?graphs=ignore", port: http}}
          resources: {requests: {cpu: 500m, memory: 512Mi}}
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          volumeMounts: [{name: cache, mountPath: /tmp}]
      volumes: [{name: cache, emptyDir: {}}]
