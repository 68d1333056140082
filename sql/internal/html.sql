-- Writing HTML. Whatever comes from a user goes through `escaped`.

CREATE MACRO scorecast.internal.escaped(text) AS
    replace(replace(replace(replace(text::VARCHAR, '&', '&amp;'), '<', '&lt;'), '>', '&gt;'), '"', '&quot;');

-- Three significant digits, or a whole number.
CREATE MACRO scorecast.internal.rounded(x) AS CASE
    WHEN abs(x) BETWEEN 100 AND 1e12 THEN format('{:,}', round(x)::BIGINT)
    ELSE format('{:.3g}', x::DOUBLE + 0)
END;

-- A table's row of text, with a dash for NULL.
CREATE MACRO scorecast.internal.table_row(tag, cells) AS '<tr>' || array_to_string(
    [format('<{0}>{1}</{0}>', tag, coalesce(scorecast.internal.escaped(_sc_cell), '–')) FOR _sc_cell IN cells], '') || '</tr>';

-- A heading, a sentence and some HTML, which is NULL where there is nothing to show.
CREATE MACRO scorecast.internal.section(heading, sentence, content) AS format(
    '<h2>{}</h2><p>{}</p><div class="wide">{}</div>', heading, sentence, coalesce(content, '<p>Nothing to show.</p>')) || chr(10);

CREATE MACRO scorecast.internal.page(title, body) AS concat(
    '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    '<title>', scorecast.internal.escaped(title), '</title><style>
body { max-width: 1060px; margin: 2em auto; padding: 0 1em; font: 15px/1.4 sans-serif; color: #222; background: #fff }
h1, p, td:first-child, figcaption { overflow-wrap: anywhere }
h2 { margin: 1.6em 0 0 }
p { margin: .3em 0 .8em; color: #555 }
.wide { overflow-x: auto }
svg { max-width: 100%; height: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25em .5em; border-bottom: 1px solid #ddd; text-align: right; vertical-align: top }
th { vertical-align: bottom }
tr > :first-child, .problems tr > :last-child { text-align: left }
td:first-child { min-width: 19em }
figcaption { padding: 0 .8em }
figure { display: inline-block; width: 260px; margin: 0 0 .8em; text-align: center; vertical-align: bottom; font-size: 13px }
</style></head><body><h1>', scorecast.internal.escaped(title), '</h1>', body, '</body></html>');
