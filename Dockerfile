FROM python:3.11-slim

ENV PORT=8050 \
    WEB_CONCURRENCY=2 \
    COEXIST_CACHE_MB=64 \
    OPENBLAS_NUM_THREADS=1
WORKDIR /srv/coexist

COPY requirements/run.txt requirements/
RUN pip install --no-cache-dir -r requirements/run.txt
COPY . .
RUN sh deploy/prepare.sh

USER 10001:10001
EXPOSE 8050
HEALTHCHECK --interval=10s --timeout=5s --start-period=120s CMD ["python", "-I", "deploy/health.py"]
ENTRYPOINT ["sh", "deploy/start.sh"]
CMD ["sh", "-c", "exec gunicorn app:server --bind 0.0.0.0:$PORT"]
