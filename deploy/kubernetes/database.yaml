# One PostgreSQL. Where the cluster has a managed one, leave this out and change FINDE_DATABASE in the silos.
apiVersion: v1
kind: Service
metadata:
  name: finde-database
spec:
  clusterIP: None
  selector: { app: finde-database }
  ports:
    - { name: postgres, port: 5432 }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: finde-database
spec:
  serviceName: finde-database
  replicas: 1
  selector:
    matchLabels: { app: finde-database }
  template:
    metadata:
      labels: { app: finde-database }
    spec:
      containers:
        - name: postgres
          image: postgres:17
          env:
            - { name: POSTGRES_USER, value: finde }
            - { name: PGDATA, value: /var/lib/postgresql/data/finde }
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: { name: finde-database, key: password }
          ports:
            - { name: postgres, containerPort: 5432 }
          readinessProbe:
            exec:
              command: [pg_isready, -h, 127.0.0.1, -U, finde]
          volumeMounts:
            - { name: data, mountPath: /var/lib/postgresql/data }
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 20Gi }
