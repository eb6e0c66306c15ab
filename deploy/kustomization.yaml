# Needs KEDA, the image from deploy/Dockerfile under the name given below, and a secret:
#
#   kubectl create namespace linger
#   kubectl -n linger create secret generic linger --from-literal=service=... \
#     --from-literal=producer=... --from-literal=consumer=... --from-literal=route=... --from-literal=http=...
#   kubectl apply -k deploy
#
# Passwords go into URLs and NATS configuration, so use letters and digits.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: linger
resources:
  - kubernetes/nats.yaml
  - kubernetes/services.yaml
  - kubernetes/scaling.yaml
patches:
  - path: kubernetes/pod.yaml
    target: {kind: Deployment}
images:
  - {name: linger, newName: linger, newTag: local}
configMapGenerator:
  - name: nats
    files: [nats/cluster.conf, nats/permissions.conf]
