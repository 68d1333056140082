-- From `checker` to `checked`. As in inputs/hub/files.sql, read_blob only lists the files, and a list keeps their batches small.
checked AS (
    SELECT {{ rust.check_file }}(filename, checker) AS found
    FROM (
        {% for globs in shares %}SELECT filename FROM read_blob({{ globs }}) UNION ALL {% endfor %}
        SELECT unnest({{ broken_links }}::VARCHAR[]) FROM range(1)
    ), (SELECT DISTINCT checker FROM checker)
)
