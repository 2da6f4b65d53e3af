#!/bin/sh
# The postgres container's health check: each service can log in to its database.
# Over TCP, which stays closed during the set-up; the socket would not ask for the password.
set -eu

for service in records calculations reporting gateway; do
    PGPASSWORD=$(cat "$VENTLEDGER_SECRETS_DIR/$service")
    export PGPASSWORD
    psql --no-psqlrc --no-password --quiet --host 127.0.0.1 --username "$service" \
        --dbname "$service" --command '' || {
        echo "If the server is up, set the roles and their passwords again:" \
            "docker compose exec postgres psql -f /docker-entrypoint-initdb.d/databases.sql" >&2
        exit 1
    }
done
