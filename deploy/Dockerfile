# From the repository's root:
#   docker build -f deploy/Dockerfile -t finde .
#   docker build -f deploy/Dockerfile -t finde:small --build-arg TORCH=none .
#   docker build -f deploy/Dockerfile -t finde:cuda --build-arg TORCH=cuda .
# The CUDA libtorch brings the CUDA libraries with it, and the NVIDIA Container Toolkit mounts the driver.
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
ARG TORCH=cpu
WORKDIR /source
COPY . .
RUN dotnet publish Finde.Client -c Release --use-current-runtime --self-contained false -p:Torch=$TORCH -o /opt/finde

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /opt/finde /opt/finde
ENV PATH=/opt/finde:$PATH \
    FINDE_KEYS=/keys \
    FINDE_LISTEN=0.0.0.0 \
    NVIDIA_DRIVER_CAPABILITIES=compute,utility
USER $APP_UID
EXPOSE 11111 30000 8080

# A silo listens on all of the container's addresses, and tells the others the one of its host name.
# exec makes the silo the process that receives SIGTERM.
ENTRYPOINT ["sh", "-c", "FINDE_ADDRESS=${FINDE_ADDRESS:-$(hostname)} exec finde-silo \"$@\"", "--"]
