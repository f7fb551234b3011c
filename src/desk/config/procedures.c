/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/config/procedures.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "mcptt/uri.h"

#define MAX_CHECKLISTS 1000

typedef enum
{
  KIND_ALERT,
  KIND_EMERGENCY_CALL,
  KIND_IMMINENT_PERIL,
  KIND_AD_HOC,
  KIND_PRIVATE,
  KIND_UNIDENTIFIED,
  N_KINDS
} Kind;

static const char *const kind_names[N_KINDS + 1] = {
  "alert", "emergency-call", "imminent-peril", "ad-hoc", "private", "unidentified", NULL,
};

typedef struct
{
  Kind kind;
  char *group; /* a name or a URI; NULL for any */
  GPtrArray *steps;
} Checklist;

struct _TcProcedures
{
  GPtrArray *checklists;
};

static void
checklist_free (gpointer data)
{
  Checklist *checklist = data;

  g_free (checklist->group);
  g_ptr_array_unref (checklist->steps);
  g_free (checklist);
}

static gboolean
equal_caseless (const char *a, const char *b)
{
  g_autofree char *folded_a = g_utf8_casefold (a, -1);
  g_autofree char *folded_b = g_utf8_casefold (b, -1);

  return g_utf8_collate (folded_a, folded_b) == 0;
}

static gboolean
names_group (const Checklist *checklist, const char *id, const char *name)
{
  return mcptt_uri_equal (checklist->group, id)
         || (name != NULL && equal_caseless (checklist->group, name));
}

/* With neither @group nor @name, the one for any group. */
static Checklist *
find (const TcProcedures *self, Kind kind, const char *group, const char *name)
{
  for (guint i = 0; i < self->checklists->len; i++)
    {
      Checklist *checklist = self->checklists->pdata[i];

      if (checklist->kind == kind
          && (checklist->group != NULL ? names_group (checklist, group, name)
                                       : group == NULL && name == NULL))
        return checklist;
    }

  return NULL;
}

static Checklist *
add_checklist (TcProcedures *self, Kind kind, const char *group)
{
  Checklist *checklist = g_new (Checklist, 1);

  *checklist = (Checklist){ kind, g_strdup (group), g_ptr_array_new_with_free_func (g_free) };
  g_ptr_array_add (self->checklists, checklist);
  return checklist;
}

/* @heading is what stands between the brackets. */
static Checklist *
read_heading (TcProcedures *self, char *heading, const char *path, long line, GError **error)
{
  gsize length = strcspn (g_strstrip (heading), " :");
  const char *group = tc_text_or_null (heading + length + strspn (heading + length, " :"));
  g_autofree char *kinds = g_strjoinv (", ", (GStrv) kind_names);
  Kind kind = 0;

  heading[length] = '\0';
  while (kind < N_KINDS && g_ascii_strcasecmp (heading, kind_names[kind]) != 0)
    kind++;

  if (kind == N_KINDS)
    tc_error_at (error, path, line, _ ("“%s” is no kind of incident. Write one of: %s."), heading,
                 kinds);
  else if (self->checklists->len == MAX_CHECKLISTS)
    tc_error_at (error, path, line, _ ("There are more than %u checklists."), MAX_CHECKLISTS);
  else if (find (self, kind, NULL, group) != NULL)
    tc_error_at (error, path, line, _ ("This heading is there twice. Keep one of the two."));
  else
    return add_checklist (self, kind, group);

  return NULL;
}

/* People write lists with dashes, bullets, numbers or boxes. */
static const char *
skip_bullet (const char *line)
{
  static const char *const bullets[] = { "- ", "– ", "* ", "• ", "☐ ", "[ ] ", "[] " };
  gsize digits = strspn (line, "0123456789");

  if (digits > 0 && (line[digits] == '.' || line[digits] == ')') && line[digits + 1] == ' ')
    line += digits + 2;
  for (gsize i = 0; i < G_N_ELEMENTS (bullets); i++)
    if (g_str_has_prefix (line, bullets[i]))
      line += strlen (bullets[i]);

  return line + strspn (line, " ");
}

static gboolean
add_step (Checklist *checklist, const char *step, const char *path, long line, GError **error)
{
  if (g_utf8_strlen (step, -1) > TC_LONGEST_STEP)
    return tc_error_at (error, path, line, _ ("A step can have %u characters at most."),
                        TC_LONGEST_STEP);
  if (checklist->steps->len == TC_MAX_STEPS)
    return tc_error_at (error, path, line, _ ("A checklist can have %u steps at most."),
                        TC_MAX_STEPS);
  /* A tick is recorded by its step's words. */
  if (g_ptr_array_find_with_equal_func (checklist->steps, step, g_str_equal, NULL))
    return tc_error_at (error, path, line,
                        _ ("This step is in its checklist twice. Word the two differently."));

  g_ptr_array_add (checklist->steps, g_strdup (step));
  return TRUE;
}

TcProcedures *
tc_procedures_parse (GBytes *bytes, const char *path, GError **error)
{
  g_autoptr (TcProcedures) self = tc_procedures_new ();
  g_autofree char *text = tc_text_decode (bytes);
  g_auto (GStrv) lines = NULL;
  Checklist *checklist = NULL;

  if (text == NULL || g_str_has_prefix (text, "{\\rtf") || g_str_has_prefix (text, "PK\3\4"))
    {
      tc_error_at (error, path, 0, _ ("This is no plain text. Save it as a .txt file."));
      return NULL;
    }

  lines = tc_text_printable_lines (text);
  for (long i = 0; lines[i] != NULL; i++)
    {
      char *line = lines[i];
      const char *step = skip_bullet (line);
      char *bracket = step == line && *line == '[' ? strchr (line, ']') : NULL;

      if (*step == '\0' || *line == '#')
        continue;

      if (bracket != NULL && strchr ("#", bracket[1 + strspn (bracket + 1, " ")]) != NULL)
        {
          *bracket = '\0';
          checklist = read_heading (self, line + 1, path, i + 1, error);
          if (checklist == NULL)
            return NULL;
          continue;
        }

      if (checklist == NULL)
        checklist = add_checklist (self, KIND_ALERT, NULL);
      if (!add_step (checklist, step, path, i + 1, error))
        return NULL;
    }

  return g_steal_pointer (&self);
}

TcProcedures *
tc_procedures_new (void)
{
  TcProcedures *self = g_new (TcProcedures, 1);

  self->checklists = g_ptr_array_new_with_free_func (checklist_free);
  return self;
}

void
tc_procedures_free (TcProcedures *self)
{
  g_ptr_array_unref (self->checklists);
  g_free (self);
}

static Kind
get_kind (const TcIncidentState *incident)
{
  if (incident->lacks_alert)
    return incident->call == MCPTT_PRIORITY_PERIL ? KIND_IMMINENT_PERIL : KIND_EMERGENCY_CALL;
  if (!incident->identified)
    return KIND_UNIDENTIFIED;
  if (incident->kind != MCPTT_ALERT_GROUP)
    return incident->kind == MCPTT_ALERT_AD_HOC ? KIND_AD_HOC : KIND_PRIVATE;

  return KIND_ALERT;
}

static GStrv
list_built_in (Kind kind)
{
  const char *steps[] = {
    kind == KIND_UNIDENTIFIED ? _ ("Find out who sent it") : _ ("Hail the caller"),
    _ ("Confirm where they are"),
    _ ("Send help"),
    _ ("Tell the officer in charge"),
    _ ("Confirm that they are safe"),
    NULL,
  };

  return g_strdupv ((GStrv) steps);
}

GStrv
tc_procedures_list_steps (const TcProcedures *self, const TcIncidentState *incident)
{
  const Kind kinds[] = { get_kind (incident), KIND_ALERT };
  g_autoptr (GStrvBuilder) steps = g_strv_builder_new ();
  const Checklist *checklist = NULL;

  for (gsize i = 0; checklist == NULL && i < G_N_ELEMENTS (kinds); i++)
    {
      checklist = find (self, kinds[i], incident->group, incident->group_name);
      if (checklist == NULL)
        checklist = find (self, kinds[i], NULL, NULL);
    }

  if (checklist == NULL)
    return list_built_in (kinds[0]);

  for (guint i = 0; i < checklist->steps->len; i++)
    g_strv_builder_add (steps, checklist->steps->pdata[i]);
  return g_strv_builder_end (steps);
}

GStrv
tc_procedures_describe (const TcProcedures *self)
{
  g_autoptr (GStrvBuilder) lines = g_strv_builder_new ();

  for (guint i = 0; i < self->checklists->len; i++)
    {
      const Checklist *checklist = self->checklists->pdata[i];
      g_autoptr (GString) line = g_string_new (NULL);

      g_string_printf (line, "[%s", kind_names[checklist->kind]);
      tc_text_append_item (line, " ", checklist->group);
      g_string_append_c (line, ']');
      for (guint j = 0; j < checklist->steps->len; j++)
        tc_text_append_item (line, j == 0 ? " " : " · ", checklist->steps->pdata[j]);
      g_strv_builder_add (lines, line->str);
    }

  return g_strv_builder_end (lines);
}

GStrv
tc_procedures_list_unknown_groups (const TcProcedures *self, const TcAccount *account)
{
  g_autoptr (GStrvBuilder) unknown = g_strv_builder_new ();
  g_auto (GStrv) groups = tc_account_dup_groups (account);

  for (guint i = 0; i < self->checklists->len; i++)
    {
      const Checklist *checklist = self->checklists->pdata[i];
      gboolean is_known = checklist->group == NULL;

      for (guint j = 0; !is_known && groups[j] != NULL; j++)
        is_known =
            names_group (checklist, groups[j], tc_account_get_group_name (account, groups[j]));
      if (!is_known)
        g_strv_builder_add (unknown, checklist->group);
    }

  return g_strv_builder_end (unknown);
}
