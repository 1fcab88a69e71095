# Unlike the slim image, this one has the C compiler that the solver is built with.
FROM python:3.12 AS build
# "[cluster]" adds Dask. docker-compose.yml sets it, so that one image serves every role.
ARG EXTRAS=""
WORKDIR /src
COPY pyproject.toml setup.py constraints.txt README.md ./
COPY schemas schemas
COPY service service
RUN python -m venv /opt/freshlot \
    && /opt/freshlot/bin/pip install --no-cache-dir --constraint constraints.txt ".${EXTRAS}"

FROM python:3.12-slim
RUN useradd --uid 10001 --create-home freshlot && install -d -o freshlot -m 700 /data
COPY --from=build /opt/freshlot /opt/freshlot
ENV PATH="/opt/freshlot/bin:$PATH" \
    FRESHLOT_HOST=0.0.0.0 \
    FRESHLOT_PORT=8000 \
    FRESHLOT_DATA_DIR=/data
USER 10001
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', int(os.environ['FRESHLOT_PORT'])); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["freshlot", "serve"]
