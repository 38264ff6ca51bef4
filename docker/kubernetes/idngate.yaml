# Needs the image in a registry that the cluster can reach, and a Secret:
#   kubectl create secret generic idngate --from-literal=store=postgresql://... --from-file=tokens
apiVersion: apps/v1
kind: Deployment
metadata:
  name: idngate
spec:
  replicas: 2
  selector:
    matchLabels: {app: idngate}
  strategy:
    rollingUpdate: {maxUnavailable: 0}
  template:
    metadata:
      labels: {app: idngate}
    spec:
      # Otherwise the Service below would put variables named IDNGATE_... into the environment.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 20
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: idngate
          image: idngate:1.0.0
          env:
            - name: IDNGATE_STORE
              valueFrom:
                secretKeyRef: {name: idngate, key: store}
            - {name: IDNGATE_TOKEN_FILE, value: /etc/idngate/secret/tokens}
            - {name: IDNGATE_PROBE_LISTEN, value: "0.0.0.0:8081"}
            - {name: IDNGATE_THREADS, value: "2"}
            - {name: IDNGATE_DRAIN_DELAY, value: "5"}
            - {name: IDNGATE_LOG_FORMAT, value: json}
          ports:
            - {name: http, containerPort: 8080}
            - {name: probes, containerPort: 8081}
          # A start that has to re-key millions of held names takes minutes.
          startupProbe:
            httpGet: {path: /healthz, port: probes}
            periodSeconds: 2
            failureThreshold: 300
          livenessProbe:
            httpGet: {path: /healthz, port: probes}
          readinessProbe:
            httpGet: {path: /readyz, port: probes}
            periodSeconds: 2
          resources:
            requests: {cpu: 500m, memory: 128Mi}
            limits: {memory: 512Mi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: policies, mountPath: /etc/idngate/policies, readOnly: true}
            - {name: secret, mountPath: /etc/idngate/secret, readOnly: true}
      volumes:
        - name: policies
          configMap: {name: idngate-policies}
        - name: secret
          secret: {secretName: idngate}
---
apiVersion: v1
kind: Service
metadata:
  name: idngate
spec:
  selector: {app: idngate}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: idngate
spec:
  minAvailable: 1
  selector:
    matchLabels: {app: idngate}
