{% from "snippets.sql" import contest_of, unit_in_words %}
-- From a long table to `sound_forecasts`, which also has `contest`. A forecast with a fault is an error, unless `skip_bad`.
{% include "inputs/long.sql" %},

sound_forecasts AS (
    SELECT {{ contest_of(by) }} AS contest, COLUMNS('^unit:'), observed, forecast
    FROM (
        SELECT *, {{ rust.screen }}(observed, forecast, problem, {{ screening }}) AS screened FROM forecasts
        {% if needs_model %}WHERE {{ ("unit:" ~ model_column) | identifier }} IS NOT NULL{% endif %}
    )
    WHERE CASE WHEN screened.is_refused THEN {{ rust.refuse_forecast }}({{ unit_in_words() }}, screened.fault) ELSE screened.is_sound END
)
