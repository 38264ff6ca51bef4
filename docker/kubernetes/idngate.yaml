# Needs the image in a registry that the cluster can reach, the ConfigMap idngate-policies and the Secret
# idngate. docs/deployment.md has the commands that make them.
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
      initContainers:
        - name: unpack-policies
          image: idngate:1.4.0
          command: [unpack-policies, /etc/idngate/packed/policies.tar.xz, /run/policies]
          resources: &small
            requests: {cpu: 10m, memory: 32Mi}
            limits: {memory: 128Mi}
          securityContext: &confined
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts: &archive-and-policies
            - {name: packed, mountPath: /etc/idngate/packed, readOnly: true}
            - {name: policies, mountPath: /run/policies}
      containers:
        - name: idngate
          image: idngate:1.4.0
          env:
            - {name: IDNGATE_POLICIES, value: /run/policies/current}
            - name: IDNGATE_STORE
              valueFrom:
                secretKeyRef: {name: idngate, key: store}
            - name: IDNGATE_STORE_ID
              valueFrom:
                secretKeyRef: {name: idngate, key: store-id, optional: true}
            # Not a password file: libpq ignores one that others can read, and a Secret's files belong to root.
            - name: PGPASSWORD
              valueFrom:
                secretKeyRef: {name: idngate, key: password, optional: true}
            - {name: IDNGATE_TOKEN_FILE, value: /etc/idngate/secret/tokens}
            - {name: IDNGATE_PROBE_LISTEN, value: "0.0.0.0:8081"}
            - {name: IDNGATE_THREADS, value: "2"}
            - {name: IDNGATE_DRAIN_DELAY, value: "5"}
            - {name: IDNGATE_LOG_FORMAT, value: json}
          ports:
            - {name: http, containerPort: 8080}
            - {name: probes, containerPort: 8081}
          # A start reads all held names, and the first one after an upgrade migrates them.
          startupProbe:
            httpGet: {path: /healthz, port: probes}
            periodSeconds: 2
            failureThreshold: 300
          livenessProbe:
            httpGet: {path: /healthz, port: probes}
          readinessProbe:
            httpGet: {path: /readyz, port: probes}
            periodSeconds: 2
          # Add 150 bytes for each held name.
          resources:
            requests: {cpu: 500m, memory: 128Mi}
            limits: {memory: 512Mi}
          securityContext: *confined
          volumeMounts:
            - {name: policies, mountPath: /run/policies, readOnly: true}
            - {name: secret, mountPath: /etc/idngate/secret, readOnly: true}
        - name: follow-policies
          image: idngate:1.4.0
          command: [unpack-policies, /etc/idngate/packed/policies.tar.xz, /run/policies, --follow]
          resources: *small
          securityContext: *confined
          volumeMounts: *archive-and-policies
      volumes:
        - name: packed
          configMap: {name: idngate-policies}
        - name: policies
          emptyDir: {}
        - name: secret
          secret:
            secretName: idngate
            items: [{key: tokens, path: tokens}]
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
