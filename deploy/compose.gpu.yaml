# Laid over compose.yaml: one CUDA silo that has all of the machine's GPUs. It needs the NVIDIA Container Toolkit.
services:
  silo:
    image: finde:cuda
    build:
      target: cuda
      args:
        TORCH: none
    environment:
      FINDE_GPUS: all
      FINDE_SLOTS_PER_GPU: ${FINDE_SLOTS_PER_GPU:-2}
    deploy:
      resources:
        reservations:
          devices:
            - driver: nvidia
              count: all
              capabilities: [gpu]
