{{/* Short enough that a StatefulSet's name, with the part's, stays within 52 characters. */}}
{{- define "fleet.name" -}}
{{- $name := ternary .Release.Name (printf "%s-%s" .Release.Name .Chart.Name) (contains "flink-fleet" .Release.Name) -}}
{{- $name | trunc 36 | trimSuffix "-" -}}
{{- end -}}

{{- define "fleet.selector" -}}
app.kubernetes.io/name: {{ .Chart.Name }}
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "fleet.labels" -}}
{{ include "fleet.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end -}}

{{/* The config lets one value stand where a list may. Gives JSON. */}}
{{- define "fleet.asList" -}}
{{- if kindIs "slice" . }}{{ toJson . }}{{ else if or . (kindIs "map" .) }}{{ toJson (list .) }}{{ else }}[]{{ end -}}
{{- end -}}

{{/*
The parts as JSON, each with the defaults filled in and with:
  fullName, labels, selector
  namespaces   those of this Kubernetes cluster that it watches
  clusterWide  whether it watches all of them
*/}}
{{- define "fleet.parts" -}}
{{- $parts := list -}}
{{- $names := dict -}}
{{- range $own := .Values.parts -}}
  {{- if hasKey $names $own.name }}{{ fail (printf "two parts are named %s" $own.name) }}{{ end -}}
  {{- $_ := set $names $own.name true -}}
  {{- $part := deepCopy $.Values.defaults -}}
  {{- range $key, $value := $own -}}
    {{- if has $key (list "config" "storage") -}}
      {{- range $inner, $each := $value }}{{ $_ := set (get $part $key) $inner $each }}{{ end -}}
    {{- else -}}
      {{- $_ := set $part $key $value -}}
    {{- end -}}
  {{- end -}}
  {{- include "fleet.checkSources" $part -}}

  {{- $namespaces := list -}}
  {{- $clusterWide := false -}}
  {{- range include "fleet.asList" $part.config.kubernetes | fromJsonArray -}}
    {{- if not .api_server -}}
      {{- $listed := include "fleet.asList" .namespaces | fromJsonArray -}}
      {{- $namespaces = concat $namespaces $listed | uniq -}}
      {{- $clusterWide = or $clusterWide (empty $listed) -}}
    {{- end -}}
  {{- end -}}
  {{- $_ := set $part "namespaces" $namespaces -}}
  {{- $_ := set $part "clusterWide" $clusterWide -}}
  {{- $_ := set $part "fullName" (printf "%s-%s" (include "fleet.name" $) $part.name) -}}
  {{- $component := dict "app.kubernetes.io/component" $part.name -}}
  {{- $_ := set $part "labels" (merge (include "fleet.labels" $ | fromYaml) $component) -}}
  {{- $_ := set $part "selector" (merge (include "fleet.selector" $ | fromYaml) $component) -}}
  {{- $parts = append $parts $part -}}
{{- end -}}
{{- toJson $parts -}}
{{- end -}}

{{/* The config goes into a ConfigMap, which is no place for a secret. */}}
{{- define "fleet.checkSources" -}}
{{- $part := . -}}
{{- $sources := list -}}
{{- range $kind := list "flink" "yarn" "kubernetes" -}}
  {{- $sources = concat $sources (include "fleet.asList" (get $part.config $kind) | fromJsonArray) -}}
{{- end -}}
{{- if not (or $sources $part.args) -}}
  {{- fail (printf "part %s watches nothing: give its config a flink, yarn or kubernetes source" $part.name) -}}
{{- end -}}
{{- range $source := $sources -}}
  {{- range $section, $key := dict "basic_auth" "password" "authorization" "credentials" "tls_config" "key" -}}
    {{- if get (get $source $section | default dict) $key -}}
      {{- fail (printf "part %s has %s.%s inline: list a Secret under secrets, and write %s_file: secrets/NAME/KEY" $part.name $section $key $key) -}}
    {{- end -}}
  {{- end -}}
{{- end -}}
{{- end -}}

{{/* A web config may ask every route for a password or a certificate, and the kubelet has neither. */}}
{{- define "fleet.probe" -}}
{{- if .part.webConfigSecret -}}
tcpSocket: { port: http }
{{- else -}}
httpGet: { port: http, path: {{ .path }} }
{{- end }}
timeoutSeconds: 5
{{- end -}}

{{/* These files are links into the repository, which a copy of the chart's folder alone does not keep. */}}
{{- define "fleet.missingFiles" -}}
{{- fail (printf "the chart lacks files/%s: install it from a clone, or from the archive that helm package makes there" .) -}}
{{- end -}}
