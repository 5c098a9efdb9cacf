ARG BASE=docker.io/library/python:3.13-slim-bookworm

FROM ${BASE} AS build
WORKDIR /source
COPY . .
RUN python3 -m venv /opt/kscore \
    && /opt/kscore/bin/pip install --no-cache-dir --constraint constraints.txt . \
    && /opt/kscore/bin/pip uninstall --yes pip \
    && find /opt/kscore -type d -name tests -not -path "*/numba/*" -prune -exec rm -r {} + \
    && find /opt/kscore \( -name "*.map" -o -name "*.whl" -o -name "*.d.ts" \) -delete

FROM ${BASE}
COPY --from=build /opt/kscore /opt/kscore
RUN useradd --create-home --uid 10001 kscore
USER 10001
WORKDIR /home/kscore
ENV PATH="/opt/kscore/bin:${PATH}" \
    HOME=/home/kscore \
    NUMBA_CACHE_DIR=/home/kscore/.numba \
    MALLOC_ARENA_MAX=2 \
    KSCORE_ADDRESS=0.0.0.0 \
    PORT=5006
# Compiles the kernels. On another kind of processor the server compiles them again as it starts.
RUN python3 -c "from kscore.live.warming import fill_cache; fill_cache()" \
    && kscore measure --N 64 --duration 10 --plot /tmp/fonts.png > /dev/null \
    && rm /tmp/fonts.png
EXPOSE 5006
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
    CMD ["python3", "-c", "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', int(os.environ['PORT'])); c.request('GET', ('/' + os.environ.get('KSCORE_PREFIX', '').strip('/')).rstrip('/') + '/liveness'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["kscore", "serve"]
