FROM python:3.12-slim

ENV PORT=8050 \
    WEB_CONCURRENCY=2 \
    COEXIST_CACHE_DIR=/tmp/coexist \
    NUMBA_CACHE_DIR=/home/coexist/kernels
RUN useradd --create-home coexist
WORKDIR /srv/coexist

COPY requirements/run.txt requirements/
RUN pip install --no-cache-dir -r requirements/run.txt
COPY . .

USER coexist
RUN python -c "from coexist_core.warm import warm_up; warm_up()"

EXPOSE 8050
CMD ["sh", "-c", "exec gunicorn app:server --preload --threads 4 --limit-request-line 8190 --no-control-socket --bind 0.0.0.0:$PORT"]
