# From the repository's root:
#   docker build -f deploy/Dockerfile -t finde .
#   docker build -f deploy/Dockerfile -t finde:small --build-arg TORCH=none .
#   docker build -f deploy/Dockerfile -t finde:cuda --build-arg TORCH=none --target cuda .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
ARG TORCH=cpu
WORKDIR /source
COPY . .
RUN dotnet publish Finde.Client -c Release --use-current-runtime --self-contained false -p:Torch=$TORCH -o /opt/finde

FROM mambaorg/micromamba:2 AS libtorch
USER root
COPY deploy/install-libtorch.sh /
RUN /install-libtorch.sh /opt/libtorch

FROM mcr.microsoft.com/dotnet/aspnet:10.0 AS runtime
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

# This libtorch brings the CUDA libraries with it, and the NVIDIA Container Toolkit mounts the driver.
FROM runtime AS cuda
COPY --from=libtorch /opt/libtorch /opt/libtorch
ENV FINDE_LIBTORCH=/opt/libtorch

# The last stage is the default.
FROM runtime
