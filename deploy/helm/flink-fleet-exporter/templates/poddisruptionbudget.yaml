{{- range $part := include "fleet.parts" . | fromJsonArray }}
{{- if gt (int $part.replicas) 1 }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ $part.fullName }}
  namespace: {{ $.Release.Namespace | quote }}
  labels: {{- toYaml $part.labels | nindent 4 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {{- toYaml $part.selector | nindent 6 }}
{{- end }}
{{- end }}
