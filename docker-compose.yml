# The service alone:  docker compose up
# With a cluster:     FRESHLOT_SCHEDULER=tcp://scheduler:8786 docker compose --profile cluster up --scale worker=4
x-freshlot: &freshlot
  build:
    context: .
    args:
      EXTRAS: "[cluster]"
  init: true
  restart: unless-stopped

# Whoever reaches a Dask port can run code there, so none is published.
x-dask: &dask
  <<: *freshlot
  profiles: [cluster]
  healthcheck:
    disable: true

services:
  freshlot:
    <<: *freshlot
    ports:
      # Set FRESHLOT_API_KEYS before publishing this beyond loopback.
      - "127.0.0.1:8000:8000"
    environment:
      FRESHLOT_API_KEYS: ${FRESHLOT_API_KEYS:-}
      FRESHLOT_SCHEDULER: ${FRESHLOT_SCHEDULER:-}
    volumes:
      - jobs:/data
    # Longer than a request's deadline, so that a stop finishes what is in flight.
    stop_grace_period: 130s

  scheduler:
    <<: *dask
    command: [dask, scheduler, --port, "8786", --no-dashboard, --dashboard-address, "127.0.0.1:0"]

  worker:
    <<: *dask
    # It exits when the scheduler dies, and `restart` brings it back.
    command: [dask, worker, "tcp://scheduler:8786", --nworkers, "1", --nthreads, "1",
              --no-dashboard, --dashboard-address, "127.0.0.1:0"]
    depends_on: [scheduler]

volumes:
  jobs:
