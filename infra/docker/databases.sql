-- The postgres image runs this in psql, on an empty volume. Run again, it mends what is missing.
-- Each service gets a database that only its own role can enter. Its password lies beside the
-- superuser's, in a file named after the service.
\set ON_ERROR_STOP on
\set secrets `printenv VENTLEDGER_SECRETS_DIR`

-- The server reads the files, since psql would take a missing one for an empty password.
CREATE TEMPORARY TABLE services AS
SELECT service, btrim(pg_read_file(:'secrets' || '/' || service), E' \t\r\n') AS password
FROM unnest(ARRAY['records', 'calculations', 'reporting', 'gateway']) AS service;

REVOKE ALL ON DATABASE postgres, template1 FROM PUBLIC;

SELECT format('CREATE ROLE %I', service)
FROM services WHERE service NOT IN (SELECT rolname FROM pg_roles)
\gexec

SELECT format('CREATE DATABASE %1$I OWNER %1$I', service)
FROM services WHERE service NOT IN (SELECT datname FROM pg_database)
\gexec

SELECT
    format('REVOKE ALL ON DATABASE %I FROM PUBLIC', service),
    format('ALTER ROLE %I LOGIN PASSWORD %L', service, password)
FROM services
\gexec
