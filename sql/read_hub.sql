{% from "parts/hub_snippets.sql" import model_and_task_ids, with_task_ids %}
WITH
{% include "parts/hub_files.sql" %},

result AS (SELECT model AS "text:model", * FROM ({{ with_task_ids("submitted") }}))

SELECT {{ model_and_task_ids() }}, result.output_type,
    unnest({{ rust.unpack_ids }}(result.rows)) AS output_type_id,
    unnest({{ rust.unpack_numbers }}(result.rows)) AS value
FROM result
