# Copies what the stream has added into few large parts, which queries read much faster. The stream goes on meanwhile.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: arcmill-compact
spec:
  schedule: "0 1 * * *"
  timeZone: Etc/UTC
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      template:
        spec:
          restartPolicy: Never
          serviceAccountName: arcmill
          enableServiceLinks: false
          containers:
            - name: arcmill
              image: arcmill:0.1.0
              args:
                - compact
                - s3://corpus/stream
                - --out=s3://corpus/compact
              envFrom:
                - secretRef: {name: arcmill, optional: true}
              resources:
                limits: {cpu: "2", memory: 1Gi}
              securityContext:
                runAsNonRoot: true
                readOnlyRootFilesystem: true
                allowPrivilegeEscalation: false
                capabilities: {drop: [ALL]}
                seccompProfile: {type: RuntimeDefault}
              volumeMounts:
                - {name: uploads, mountPath: /tmp}
          volumes:
            - {name: uploads, emptyDir: {}}
