/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board/steps.h"

static void
clear_step (gpointer data)
{
  TcStepTaken *step = data;

  g_free (step->key);
  g_free (step->label);
  g_free (step->dispatcher);
}

static GArray *
ensure_steps (GArray **steps)
{
  if (*steps == NULL)
    {
      *steps = g_array_new (FALSE, TRUE, sizeof (TcStepTaken));
      g_array_set_clear_func (*steps, clear_step);
    }

  return *steps;
}

/* The length of @steps if there is none. */
static guint
find_index (const GArray *steps, const char *key)
{
  guint i = 0;

  while (i < steps->len && g_strcmp0 (g_array_index (steps, TcStepTaken, i).key, key) != 0)
    i++;

  return i;
}

const TcStepTaken *
tc_steps_find (const GArray *steps, const char *key)
{
  guint i = steps != NULL ? find_index (steps, key) : 0;

  return steps != NULL && i < steps->len && g_array_index (steps, TcStepTaken, i).is_done
             ? &g_array_index (steps, TcStepTaken, i)
             : NULL;
}

void
tc_steps_set (GArray **steps, const char *key, const char *label, gboolean is_done,
              const TcEvent *event)
{
  GArray *list = ensure_steps (steps);
  gint64 time = tc_event_get_record_time (event);
  guint i = find_index (list, key);

  if (i < list->len && event->room_time != 0 && g_array_index (list, TcStepTaken, i).time > time)
    return;
  if (i < list->len)
    g_array_remove_index (list, i);

  for (i = list->len; i > 0 && g_array_index (list, TcStepTaken, i - 1).time > time; i--)
    continue;
  g_array_insert_vals (list, i,
                       &(TcStepTaken){ g_strdup (key), g_strdup (label),
                                       g_strdup (event->dispatcher), time, is_done },
                       1);
}

void
tc_steps_pack (GArray **steps, TcPack *pack)
{
  guint length = tc_pack_length (pack, *steps != NULL ? (*steps)->len : 0);

  if (length > 0)
    g_array_set_size (ensure_steps (steps), length);
  for (guint i = 0; i < length; i++)
    {
      TcStepTaken *step = &g_array_index (*steps, TcStepTaken, i);

      tc_pack_string (pack, &step->key);
      tc_pack_string (pack, &step->label);
      tc_pack_string (pack, &step->dispatcher);
      tc_pack_int64 (pack, &step->time);
      tc_pack_boolean (pack, &step->is_done);
    }
}
