# The files are copied in, not mounted: the server's user may be unable to read a checkout.
FROM postgres:15.18-bookworm
COPY --chmod=0444 databases.sql /docker-entrypoint-initdb.d/
COPY --chmod=0555 databases_ready.sh /usr/local/bin/
