# Each night, parses what the stream has written with the current model. A new model starts a new partition;
# an unchanged one only catches up.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: arcmill-nightly
spec:
  schedule: "0 2 * * *"
  timeZone: Etc/UTC
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      completionMode: Indexed
      # Keep this equal to the N of --shard.
      completions: 4
      parallelism: 4
      backoffLimit: 20
      podFailurePolicy:
        rules:
          # Wrong usage does not mend itself.
          - action: FailJob
            onExitCodes: {operator: In, values: [2]}
          # Status 3 is a finished shard with rejected records, which are kept in the output. Kubernetes cannot count it
          # as a success, but it costs no retry, and the next pod finds all done and exits with 0.
          - action: Ignore
            onExitCodes: {operator: In, values: [3]}
          # A pod that was evicted goes on where it stopped.
          - action: Ignore
            onPodConditions: [{type: DisruptionTarget, status: "True"}]
      template:
        spec:
          restartPolicy: Never
          terminationGracePeriodSeconds: 120
          serviceAccountName: arcmill
          enableServiceLinks: false
          containers:
            - name: arcmill
              image: arcmill:0.1.0
              args:
                - parse
                - s3://corpus/stream
                - --out=s3://corpus/nightly
                - --model=/models/current.model
                - --shard=$(JOB_COMPLETION_INDEX)/4
                - --log-format=json
              env:
                # For --model=english-best, and models adapted from it. With the encoder's files here, nothing is downloaded.
                - {name: ARCMILL_ENCODER_DIR, value: /models/roberta-base}
              envFrom:
                - secretRef: {name: arcmill, optional: true}
              resources:
                limits: {cpu: "4", memory: 2Gi}
              securityContext:
                runAsNonRoot: true
                readOnlyRootFilesystem: true
                allowPrivilegeEscalation: false
                capabilities: {drop: [ALL]}
                seccompProfile: {type: RuntimeDefault}
              volumeMounts:
                - {name: uploads, mountPath: /tmp}
                - {name: models, mountPath: /models, readOnly: true}
          volumes:
            - {name: uploads, emptyDir: {}}
            - name: models
              persistentVolumeClaim: {claimName: arcmill-models, readOnly: true}
