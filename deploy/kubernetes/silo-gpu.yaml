# Silos with one GPU each. They need NVIDIA's device plugin.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: finde-gpu
spec:
  replicas: 1
  # A rolling update would wait for ever, since the new pod needs the GPU that the old one holds.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: finde-silo, device: gpu }
  template:
    metadata:
      labels: { app: finde-silo, device: gpu }
    spec:
      # Service links would set variables whose names begin with FINDE_.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 30
      securityContext: { runAsNonRoot: true, fsGroup: 1654 }
      containers:
        - name: silo
          image: finde:cuda # The Dockerfile's stage 'cuda'. Push it to your registry, and name it here.
          env:
            - name: FINDE_ADDRESS
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
            - { name: FINDE_DATABASE, value: Host=finde-database;Database=finde;Username=finde }
            - name: PGPASSWORD
              valueFrom:
                secretKeyRef: { name: finde-database, key: password }
            - { name: FINDE_CPU_SLOTS, value: "0" }
            # The pod is not ready without a GPU that works, and its log says why.
            - { name: FINDE_GPUS, value: all }
            - { name: FINDE_SLOTS_PER_GPU, value: "2" }
          ports:
            - { name: silo, containerPort: 11111 }
            - { name: gateway, containerPort: 30000 }
            - { name: http, containerPort: 8080 }
          resources:
            requests: { cpu: "2", memory: 8Gi, nvidia.com/gpu: 1 }
            limits: { nvidia.com/gpu: 1 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 5
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 5
          volumeMounts:
            - { name: keys, mountPath: /keys, readOnly: true }
      volumes:
        - name: keys
          secret: { secretName: finde-keys, defaultMode: 288 } # 0440
