{% extends "source.sql" %}
{% block query %}
WITH
{% include "inputs/long.sql" %},
{% include "steps/scoring.sql" %}
{% endblock %}
