WITH
listing AS MATERIALIZED (SELECT coalesce(list(file), []) || {{ broken_links }}::VARCHAR[] AS listed FROM glob({{ output_globs }})),
checker AS MATERIALIZED (
    SELECT {{ rust.checker }}(
        {{ checked_hub }}, {{ file }}, coalesce(list(filename), []), coalesce(list(content), []), (FROM listing),
        {% if file %}(SELECT coalesce(list(file), []) FROM glob({{ globs }})){% else %}[]{% endif %}
    ) AS checker
    FROM read_blob({{ config_glob }})
),
{% include "inputs/hub/checked.sql" %},

findings AS (
    SELECT unnest(found, recursive := true)
    FROM (SELECT found FROM checked UNION ALL SELECT {{ rust.second_files }}(checker[2], listed) FROM checker, listing)
)

SELECT model, round, file, rule, sum(n)::BIGINT AS n, min(message) AS message
FROM findings
GROUP BY model, round, file, rule
ORDER BY file ASC, rule ASC
