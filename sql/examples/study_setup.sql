-- What the calibration studies share. Run this first, as in:
--     duckdb -f sql/examples/study_setup.sql -f sql/examples/gumbel_study.sql

-- A seed, and a uniform draw, that depend on their arguments alone.
CREATE TEMP MACRO seed(what, case_id) AS md5_number_lower(what || case_id);
CREATE TEMP MACRO uniform(what, case_id) AS copula_sample('independence', [], 1, seed(what, case_id))[1];

-- The paper's number of cases, unless the variable `cases` is set.
CREATE TEMP MACRO cases(usual) AS TABLE FROM range(coalesce(getvariable('cases'), usual)) t(case_id);

-- Pearson's statistic for a histogram of n cases. With 10 flat bins, it passes 28 once in a thousand times.
CREATE TEMP MACRO chi_squared(bins, n) AS round(n * list_avg([(bin.density - 1) ** 2 FOR bin IN bins]), 1);

-- The density in the two outer bins: above 1 for a U, and below 1 for a hump.
CREATE TEMP MACRO ends(bins) AS round((bins[1].density + bins[-1].density) / 2, 2);

CREATE TEMP MACRO sketch(bins) AS array_to_string(['▁▂▃▄▅▆▇█'[least(1 + floor(bin.density * 3.5), 8)::INTEGER] FOR bin IN bins], '');

-- From a table with the columns forecaster, test and pit.
CREATE TEMP MACRO summary(pits) AS TABLE
SELECT forecaster, test, sketch(bins) AS histogram, chi_squared(bins, n) AS chi_squared, ends(bins) AS ends
FROM (SELECT forecaster, test, pit_histogram(pit, 10) AS bins, count(*) AS n FROM query_table(pits) GROUP BY ALL)
ORDER BY ALL;
