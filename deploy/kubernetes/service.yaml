# The address for clients, who need only whichever one silo it leads to.
# Silos reach one another directly, at their pods' addresses.
apiVersion: v1
kind: Service
metadata:
  name: finde
spec:
  selector: { app: finde-silo }
  ports:
    - { name: gateway, port: 30000 }
    - { name: http, port: 8080 }
