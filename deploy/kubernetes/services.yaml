# kubernetes/pod.yaml adds the image and the settings. KEDA sets the number of improve pods.
apiVersion: apps/v1
kind: Deployment
metadata: {name: ingest}
spec:
  replicas: 2
  selector: {matchLabels: {app: ingest}}
  template:
    metadata: {labels: {app: ingest}}
    spec: {containers: [{name: linger, args: [service, ingest]}]}
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: group}
spec:
  # The replicas share the graphs out, so each needs memory for its share and a dead one's.
  replicas: 2
  selector: {matchLabels: {app: group}}
  template:
    metadata: {labels: {app: group}}
    spec: {containers: [{name: linger, args: [service, group]}]}
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: curve}
spec:
  replicas: 1
  selector: {matchLabels: {app: curve}}
  template:
    metadata: {labels: {app: curve}}
    spec: {containers: [{name: linger, args: [service, curve]}]}
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: improve}
spec:
  selector: {matchLabels: {app: improve}}
  template:
    metadata: {labels: {app: improve}}
    spec: {containers: [{name: linger, args: [service, improve, --workers, "1"]}]}
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: exact}
spec:
  replicas: 1
  selector: {matchLabels: {app: exact}}
  template:
    metadata: {labels: {app: exact}}
    spec: {containers: [{name: linger, args: [service, exact]}]}
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: track}
spec:
  replicas: 2
  selector: {matchLabels: {app: track}}
  template:
    metadata: {labels: {app: track}}
    spec: {containers: [{name: linger, args: [service, track, --without-group]}]}
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: web}
spec:
  replicas: 1
  selector: {matchLabels: {app: web}}
  template:
    metadata: {labels: {app: web}}
    spec: {containers: [{name: linger, args: [service, web]}]}
---
apiVersion: v1
kind: Service
metadata: {name: web}
spec:
  selector: {app: web}
  ports: [{name: http, port: 8080}]
