# Parses a topic to S3 for ever. More replicas help up to the number of the topic's partitions.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: arcmill-stream
spec:
  replicas: 2
  selector:
    matchLabels: {app: arcmill-stream}
  template:
    metadata:
      labels: {app: arcmill-stream}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      # Time to upload the open parts. A pod that is killed sooner loses no rows, only work.
      terminationGracePeriodSeconds: 120
      serviceAccountName: arcmill
      # A Service named arcmill would otherwise set ARCMILL_* variables.
      enableServiceLinks: false
      containers:
        - name: arcmill
          image: arcmill:0.1.0
          args:
            - parse
            - kafka://broker:9092/documents
            - --group=arcmill
            - --out=s3://corpus/stream
            - --listen=:9090
            - --log-format=json
          envFrom:
            - secretRef: {name: arcmill, optional: true}
          ports:
            - {name: metrics, containerPort: 9090}
          # /healthz answers from the start, also while an encoder downloads. This only allows for a slow node.
          startupProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            timeoutSeconds: 5
          # arcmill starts a worker for each core of the limit.
          resources:
            limits: {cpu: "4", memory: 1Gi}
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            seccompProfile: {type: RuntimeDefault}
          volumeMounts:
            - {name: uploads, mountPath: /tmp}
            # For --model=english-best. The encoder is downloaded once for each pod, and outlasts its container.
            - {name: encoders, mountPath: /cache}
      volumes:
        - {name: uploads, emptyDir: {}}
        - {name: encoders, emptyDir: {}}
