# Each night, adds the facts of the parts that are new. Each model's id gets a folder of its own, so a new model is an
# ordinary night: it fills s3://corpus/facts/ID from the start. For patterns, run match --rules in the same way.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: arcmill-facts
spec:
  schedule: "0 5 * * *"
  timeZone: Etc/UTC
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      podFailurePolicy:
        rules:
          # Wrong usage does not mend itself.
          - action: FailJob
            onExitCodes: {operator: In, values: [2]}
          # Status 3 is a finished run that skipped some sentences. The next pod finds all done, and exits with 0.
          - action: Ignore
            onExitCodes: {operator: In, values: [3]}
      template:
        spec:
          restartPolicy: Never
          serviceAccountName: arcmill
          enableServiceLinks: false
          containers:
            - name: arcmill
              image: arcmill:0.1.0
              args:
                - facts
                - s3://corpus/nightly
                - --out=s3://corpus/facts/{model}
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
