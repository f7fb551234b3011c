/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "world.h"

#define END_OF_TIME G_TIME_SPAN_HOUR

const char *const user_ids[] = { "sip:desk1@x", "sip:desk2@x", "sip:unit7@x", "sip:unit8@x" };
const char *const group_ids[] = { "sip:north@x", "sip:south@x" };

typedef struct
{
  gint64 time;
  guint64 order;
  Action action;
  gpointer data;
} Appointment;

static guint
find (const char *const *ids, guint count, const char *id)
{
  for (guint i = 0; i < count; i++)
    if (g_strcmp0 (ids[i], id) == 0)
      return i;

  g_error ("Nobody is called %s", id);
}

guint
find_user (const char *id)
{
  return find (user_ids, N_STATIONS, id);
}

guint
find_group (const char *id)
{
  return find (group_ids, N_GROUPS, id);
}

void
world_init (World *self, guint32 seed, gboolean tracing)
{
  *self = (World){ .chance = g_rand_new_with_seed (seed),
                   .now = SECONDS (1),
                   .tracing = tracing,
                   .agenda = g_sequence_new (g_free),
                   .memory = g_ptr_array_new_with_free_func (g_free) };
}

void
world_clear (World *self)
{
  g_rand_free (self->chance);
  g_sequence_free (self->agenda);
  g_ptr_array_unref (self->memory);
}

gpointer
world_alloc (World *self, gsize size)
{
  gpointer block = g_malloc0 (size);

  g_ptr_array_add (self->memory, block);
  return block;
}

guint
world_pick (World *self, gint64 limit)
{
  return (guint) g_rand_int_range (self->chance, 0, (gint32) limit);
}

gboolean
world_happens (World *self, guint percent)
{
  return world_pick (self, 100) < percent;
}

static int
compare_appointments (gconstpointer a, gconstpointer b, gpointer unused)
{
  const Appointment *first = a;
  const Appointment *second = b;

  if (first->time != second->time)
    return first->time < second->time ? -1 : 1;

  return first->order < second->order ? -1 : 1;
}

void
world_schedule (World *self, gint64 delay, Action action, gpointer data)
{
  Appointment *appointment = g_new (Appointment, 1);

  *appointment = (Appointment){ self->now + delay, self->scheduled++, action, data };
  g_sequence_insert_sorted (self->agenda, appointment, compare_appointments, NULL);
}

void
world_run (World *self)
{
  while (!self->failed && !g_sequence_is_empty (self->agenda))
    {
      GSequenceIter *first = g_sequence_get_begin_iter (self->agenda);
      Appointment next = *(Appointment *) g_sequence_get (first);

      g_sequence_remove (first);
      self->now = next.time;
      next.action (next.data);
      world_require (self, self->now < END_OF_TIME, "it never comes to rest");
    }
}

static void print_line (World *self, const char *prefix, const char *format, va_list arguments)
    G_GNUC_PRINTF (3, 0);

static void
print_line (World *self, const char *prefix, const char *format, va_list arguments)
{
  g_autofree char *text = self->tracing ? g_strdup_vprintf (format, arguments) : NULL;

  if (text != NULL)
    g_print ("%8.3f %s%s\n", (double) self->now / G_TIME_SPAN_SECOND, prefix, text);
}

void
world_trace (World *self, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  print_line (self, "", format, arguments);
  va_end (arguments);
}

void
world_require (World *self, gboolean condition, const char *format, ...)
{
  va_list arguments;

  if (condition)
    return;

  self->failed = TRUE;
  va_start (arguments, format);
  print_line (self, "WRONG: ", format, arguments);
  va_end (arguments);
}
