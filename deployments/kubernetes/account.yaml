# The identity of arcmill's pods. Give it a role with access to the bucket, and the secret needs no AWS keys:
# on EKS, either associate it by Pod Identity, or uncomment the annotation.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: arcmill
  # annotations:
  #   eks.amazonaws.com/role-arn: arn:aws:iam::111122223333:role/arcmill
automountServiceAccountToken: false
