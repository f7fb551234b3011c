/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/room/colleagues.h"

#include "base/text.h"

/* The columns of room.sql's report(). */
typedef enum
{
  COLUMN_DESK,
  COLUMN_TITLE,
  COLUMN_DISPATCHER,
  COLUMN_GROUPS,
  COLUMN_HEARING,
  COLUMN_ON_DUTY,
  COLUMN_SILENT_FOR,
  COLUMN_CLOCK
} Column;

static void
clear_colleague (gpointer data)
{
  TcColleague *colleague = data;

  g_free (colleague->desk);
  g_free (colleague->title);
  g_free (colleague->dispatcher);
  g_strfreev (colleague->groups);
  g_strfreev (colleague->hearing);
}

static int
compare_titles (gconstpointer a, gconstpointer b)
{
  int order = g_utf8_collate (((const TcColleague *) a)->title, ((const TcColleague *) b)->title);

  return order != 0 ? order
                    : strcmp (((const TcColleague *) a)->desk, ((const TcColleague *) b)->desk);
}

GArray *
tc_colleagues_read (const PGresult *desks, const char *own_desk)
{
  GArray *colleagues = g_array_new (FALSE, FALSE, sizeof (TcColleague));

  g_array_set_clear_func (colleagues, clear_colleague);
  for (int i = 0; i < PQntuples (desks); i++)
    {
      TcColleague colleague = {
        .desk = tc_text_printable (PQgetvalue (desks, i, COLUMN_DESK)),
        .title = tc_text_printable (PQgetvalue (desks, i, COLUMN_TITLE)),
        .dispatcher = tc_text_printable (PQgetvalue (desks, i, COLUMN_DISPATCHER)),
        .groups = tc_text_printable_lines (PQgetvalue (desks, i, COLUMN_GROUPS)),
        .hearing = tc_text_printable_lines (PQgetvalue (desks, i, COLUMN_HEARING)),
        .is_this_desk = g_str_equal (PQgetvalue (desks, i, COLUMN_DESK), own_desk),
        .silent_for = tc_room_result_get_number (desks, i, COLUMN_SILENT_FOR),
      };

      colleague.is_on_duty =
          *PQgetvalue (desks, i, COLUMN_ON_DUTY) == 't' && colleague.silent_for < TC_ON_DUTY_LIMIT;
      g_array_append_val (colleagues, colleague);
    }

  g_array_sort (colleagues, compare_titles);
  return colleagues;
}

gint64
tc_colleagues_read_clock (const PGresult *desks)
{
  return tc_room_result_get_number (desks, 0, COLUMN_CLOCK);
}

const TcColleague *
tc_colleagues_find (const GArray *colleagues, const char *desk)
{
  for (guint i = 0; i < colleagues->len; i++)
    if (g_str_equal (g_array_index (colleagues, TcColleague, i).desk, desk))
      return &g_array_index (colleagues, TcColleague, i);

  return NULL;
}

guint
tc_colleagues_count_on_duty (const GArray *colleagues)
{
  guint count = 0;

  for (guint i = 0; i < colleagues->len; i++)
    count += (guint) g_array_index (colleagues, TcColleague, i).is_on_duty;

  return count;
}

gboolean
tc_colleagues_equal (const GArray *a, const GArray *b)
{
  for (guint i = 0; a->len == b->len && i < a->len; i++)
    {
      const TcColleague *one = &g_array_index (a, TcColleague, i);
      const TcColleague *other = &g_array_index (b, TcColleague, i);

      if (!g_str_equal (one->desk, other->desk) || !g_str_equal (one->title, other->title)
          || !g_str_equal (one->dispatcher, other->dispatcher)
          || one->is_on_duty != other->is_on_duty
          || !g_strv_equal ((const char *const *) one->hearing,
                            (const char *const *) other->hearing))
        return FALSE;
    }

  return a->len == b->len;
}

char *
tc_colleagues_list_unheard (const GArray *colleagues, const TcAccount *account)
{
  g_autoptr (GHashTable) settled = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint i = 0; i < colleagues->len; i++)
    {
      const TcColleague *colleague = &g_array_index (colleagues, TcColleague, i);

      for (guint j = 0; colleague->is_on_duty && colleague->hearing[j] != NULL; j++)
        g_hash_table_add (settled, colleague->hearing[j]);
    }

  for (guint i = 0; i < colleagues->len; i++)
    for (GStrv group = g_array_index (colleagues, TcColleague, i).groups; *group != NULL; group++)
      if (**group != '\0' && g_hash_table_add (settled, *group))
        tc_text_append_item (names, ", ", tc_account_get_group_title (account, *group));

  return g_strdup (tc_text_or_null (names->str));
}

char *
tc_colleague_describe (const TcColleague *self)
{
  return g_strjoin (" · ", self->title,
                    g_str_equal (self->title, self->dispatcher) ? NULL : self->dispatcher, NULL);
}
