/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/forward/template.h"

#include <glib/gi18n.h>
#include <libxml/parser.h>

#include "base/error.h"
#include "base/json-writer.h"
#include "base/json.h"
#include "base/text.h"
#include "mcptt/info.h"

#define MAX_SIZE_KIB 64
#define MAX_FIELDS 200
#define LONGEST_VALUE 4000 /* characters */
#define LONGEST_QUOTED_NAME 40
#define XML_DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>"
/* This is well-formed only where text belongs: not in a name, a comment or an escape sequence. */
#define PROBE "?--&"

const char *const tc_template_type_names[] = { "json", "xml", "form", "text", NULL };

static const char *const field_names[] = {
  "accuracy_m", "alias",      "altitude_m",    "by",      "desk",
  "dispatcher", "emergency",  "event",         "fault",   "fix_time",
  "group",      "group_name", "heard_by",      "id",      "imminent_peril",
  "in_call",    "info",       "kind",          "lat",     "late",
  "locality",   "lon",        "message_id",    "name",    "no_position",
  "number",     "org",        "outcome",       "owner",   "present",
  "reason",     "repeats",    "room_incident", "sender",  "state",
  "status",     "street",     "street_m",      "summary", "target",
  "text",       "time",       "user",          NULL,
};

/* Literal text, and the field after it. */
typedef struct
{
  char *text;
  char *field; /* NULL in the last piece */
  gboolean is_in_json_string;
} Piece;

struct _TcTemplate
{
  TcTemplateType type;
  GArray *pieces;
};

static void
piece_clear (gpointer data)
{
  Piece *piece = data;

  g_free (piece->text);
  g_free (piece->field);
}

static char *
to_text (JsonNode *value)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  switch (value != NULL ? json_node_get_value_type (value) : G_TYPE_INVALID)
    {
    case G_TYPE_STRING:
      return tc_text_shorten (json_node_get_string (value), LONGEST_VALUE);
    case G_TYPE_INT64:
      return g_strdup_printf ("%" G_GINT64_FORMAT, json_node_get_int (value));
    case G_TYPE_DOUBLE:
      return g_strdup (
          g_ascii_formatd (digits, sizeof digits, "%.10g", json_node_get_double (value)));
    case G_TYPE_BOOLEAN:
      return g_strdup (json_node_get_boolean (value) ? "true" : "false");
    default:
      return g_strdup ("");
    }
}

static void
append_json (GString *body, const Piece *piece, JsonNode *value, const char *text)
{
  if (piece->is_in_json_string)
    tc_json_append_escaped (body, text);
  else if (value == NULL)
    g_string_append (body, "null");
  else if (json_node_get_value_type (value) == G_TYPE_STRING)
    tc_json_append_string (body, text);
  else
    g_string_append (body, text);
}

/* With the template's own ">", a value's "]]" would make a sequence that XML forbids. */
static void
append_xml (GString *body, const char *text)
{
  g_autofree char *escaped = mcptt_info_escape (text);

  for (const char *p = escaped; *p != '\0'; p++)
    if (*p == ']')
      g_string_append (body, "&#93;");
    else
      g_string_append_c (body, *p);
}

static void
append_value (const TcTemplate *self, GString *body, const Piece *piece, JsonNode *value)
{
  g_autofree char *text = to_text (value);
  g_autofree char *line = tc_text_printable (text);

  if (self->type == TC_TEMPLATE_JSON)
    append_json (body, piece, value, text);
  else if (self->type == TC_TEMPLATE_XML)
    append_xml (body, text);
  else if (self->type == TC_TEMPLATE_FORM)
    g_string_append_uri_escaped (body, text, NULL, FALSE);
  else
    g_string_append (body, line);
}

char *
tc_template_fill (const TcTemplate *self, JsonObject *values)
{
  GString *body = g_string_new (NULL);

  for (guint i = 0; i < self->pieces->len; i++)
    {
      const Piece *piece = &g_array_index (self->pieces, Piece, i);

      g_string_append (body, piece->text);
      if (piece->field != NULL)
        append_value (self, body, piece, tc_json_get_value (values, piece->field));
    }

  return g_string_free (body, FALSE);
}

static long
find_line (const char *text, const char *place)
{
  long line = 1;

  for (const char *p = text; p < place; p++)
    line += *p == '\n';

  return line;
}

static gboolean
ends_in_json_string (const char *text, gboolean begins_in_one)
{
  gboolean is_in_string = begins_in_one;

  for (const char *p = text; *p != '\0'; p++)
    if (*p == '"')
      is_in_string = !is_in_string;
    else if (*p == '\\' && p[1] != '\0')
      p++;

  return is_in_string;
}

static char *
read_field_name (const char *start, const char *end)
{
  g_autofree char *typed = g_strndup (start, (gsize) (end - start));
  g_autofree char *trimmed = tc_text_printable (typed);

  return g_strdelimit (g_ascii_strdown (trimmed, -1), "-", '_');
}

static gboolean
split (TcTemplate *self, const char *text, const char *path, GError **error)
{
  gboolean is_in_json_string = FALSE;
  const char *rest = text;
  const char *opening;

  while ((opening = strstr (rest, "{{")) != NULL)
    {
      const char *closing = strstr (opening, "}}");
      g_autofree char *field = closing != NULL ? read_field_name (opening + 2, closing) : NULL;
      Piece piece;

      if (field == NULL)
        return tc_error_at (error, path, find_line (text, opening), _ ("A “{{” has no “}}”."));
      if (!g_strv_contains (field_names, field))
        {
          g_autofree char *quoted = tc_text_shorten (field, LONGEST_QUOTED_NAME);
          g_autofree char *list = g_strjoinv (", ", (char **) field_names);

          return tc_error_at (error, path, find_line (text, opening),
                              _ ("There is no field “%s”. Write one of: %s."), quoted, list);
        }
      if (self->pieces->len == MAX_FIELDS)
        return tc_error_at (error, path, find_line (text, opening),
                            _ ("The template is over the limit of %d fields."), MAX_FIELDS);

      piece = (Piece){ g_strndup (rest, (gsize) (opening - rest)), g_steal_pointer (&field) };
      piece.is_in_json_string = is_in_json_string =
          ends_in_json_string (piece.text, is_in_json_string);
      g_array_append_val (self->pieces, piece);
      rest = closing + 2;
    }

  g_array_append_vals (self->pieces, &(Piece){ g_strdup (rest) }, 1);
  return TRUE;
}

static gboolean
check_json (const char *body, const char *path, GError **error)
{
  const char *place = body;

  return tc_json_check (body, &place) == TC_JSON_SOUND
         || tc_error_at (error, path, find_line (body, place),
                         _ ("This is not valid JSON. Check the quotes and commas, and put each "
                            "field in a string or in the place of a value."));
}

static gboolean
check_xml (const char *body, const char *path, GError **error)
{
  xmlParserCtxt *parser;
  xmlDoc *document;
  long line;

  /* Escapes mean nothing in these. */
  if (strstr (body, "<![CDATA[") != NULL || strstr (body, "<!DOCTYPE") != NULL
      || strstr (body + 1, "<?") != NULL)
    return tc_error_at (error, path, 0,
                        _ ("Leave out CDATA sections, processing instructions and the DOCTYPE."));

  parser = xmlNewParserCtxt ();
  document = xmlCtxtReadMemory (parser, body, (int) strlen (body), NULL, "UTF-8",
                                XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
  line = document == NULL && xmlCtxtGetLastError (parser) != NULL
             ? xmlCtxtGetLastError (parser)->line
             : 0;
  xmlFreeParserCtxt (parser);
  if (document == NULL)
    return tc_error_at (error, path, line,
                        _ ("This is not well-formed XML. Check the tags, and put each field in an "
                           "element’s text or between an attribute’s quotes."));

  xmlFreeDoc (document);
  return TRUE;
}

/* Fills it once with no values, and once with the probe for each. */
static gboolean
check_structure (const TcTemplate *self, const char *path, GError **error)
{
  g_autoptr (JsonObject) probes = json_object_new ();
  JsonObject *const trials[] = { NULL, probes };

  for (guint i = 0; field_names[i] != NULL; i++)
    tc_json_set_text (probes, field_names[i], PROBE);

  for (gsize i = 0; i < G_N_ELEMENTS (trials); i++)
    {
      g_autofree char *body = tc_template_fill (self, trials[i]);

      if ((self->type == TC_TEMPLATE_JSON && !check_json (body, path, error))
          || (self->type == TC_TEMPLATE_XML && !check_xml (body, path, error)))
        return FALSE;
    }

  return TRUE;
}

/* However the file was saved, the body goes out as UTF-8 with LF between its lines. */
static char *
normalise (const char *decoded, TcTemplateType type)
{
  g_auto (GStrv) lines = tc_text_split_lines (decoded);
  g_autofree char *text = NULL;
  const char *start;
  const char *end;

  for (guint i = 0; lines[i] != NULL; i++)
    g_strchomp (type == TC_TEMPLATE_FORM ? g_strchug (lines[i]) : lines[i]);

  text = g_strchomp (g_strjoinv (type == TC_TEMPLATE_FORM ? "" : "\n", lines));
  start = text + strspn (text, " \t\n");
  end = g_str_has_prefix (start, "<?xml ") ? strstr (start, "?>") : NULL;
  return type == TC_TEMPLATE_XML && end != NULL ? g_strconcat (XML_DECLARATION, end + 2, NULL)
                                                : g_steal_pointer (&text);
}

static char *
read_text (GBytes *bytes, TcTemplateType type, const char *path, GError **error)
{
  g_autofree char *decoded = NULL;
  g_autofree char *text = NULL;

  if (g_bytes_get_size (bytes) > (gsize) MAX_SIZE_KIB * 1024)
    tc_error_at (error, path, 0, _ ("The template is over the limit of %d KiB."), MAX_SIZE_KIB);
  else if ((decoded = tc_text_decode (bytes)) == NULL)
    tc_error_at (error, path, 0, _ ("This is not a text file. Save it as UTF-8."));
  else if (*(text = normalise (decoded, type)) == '\0')
    tc_error_at (error, path, 0, _ ("The template is empty."));
  else
    return g_steal_pointer (&text);

  return NULL;
}

TcTemplate *
tc_template_parse (GBytes *bytes, TcTemplateType type, const char *path, GError **error)
{
  g_autoptr (TcTemplate) self = NULL;
  g_autofree char *text = NULL;

  g_return_val_if_fail (bytes != NULL && type < TC_N_TEMPLATE_TYPES, NULL);

  text = read_text (bytes, type, path, error);
  if (text == NULL)
    return NULL;

  self = g_new (TcTemplate, 1);
  *self = (TcTemplate){ type, g_array_new (FALSE, FALSE, sizeof (Piece)) };
  g_array_set_clear_func (self->pieces, piece_clear);
  return split (self, text, path, error) && check_structure (self, path, error)
             ? g_steal_pointer (&self)
             : NULL;
}

void
tc_template_free (TcTemplate *self)
{
  g_array_unref (self->pieces);
  g_free (self);
}

const char *
tc_template_get_content_type (const TcTemplate *self)
{
  static const char *const types[TC_N_TEMPLATE_TYPES] = {
    [TC_TEMPLATE_JSON] = "application/json",
    [TC_TEMPLATE_XML] = "application/xml; charset=utf-8",
    [TC_TEMPLATE_FORM] = "application/x-www-form-urlencoded",
    [TC_TEMPLATE_TEXT] = "text/plain; charset=utf-8",
  };

  return types[self->type];
}

gboolean
tc_template_uses (const TcTemplate *self, const char *field)
{
  for (guint i = 0; i < self->pieces->len; i++)
    if (g_strcmp0 (g_array_index (self->pieces, Piece, i).field, field) == 0)
      return TRUE;

  return FALSE;
}
