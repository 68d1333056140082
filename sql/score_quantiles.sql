{% extends "source.sql" %}
{% block query %}
WITH
{% include "inputs/long.sql" %},
{% if checks_model %}{% include "inputs/model_check.sql" %},{% endif %}
{% include "steps/scoring.sql" %}
{% if checks_model %}WHERE (FROM model_check) IS NOT FALSE{% endif %}
{% endblock %}
