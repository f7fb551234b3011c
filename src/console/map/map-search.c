/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/map-search.h"

#include <glib/gi18n.h>

#include "base/worker.h"

#define MAX_ROWS 6

struct _TcMapSearch
{
  TcSiteMap *map;
  GtkSearchEntry *entry;
  GtkListBox *list;
  TcMapSearchOwner owner;

  TcWorker *worker;
  char *text;              /* the latest that was searched for */
  GCancellable *under_way; /* NULL once its matches are here */
  gboolean takes_first;    /* Enter came before they did */
  GArray *matches;
};

typedef struct
{
  TcMapSearch *search; /* gone if the job has been cancelled */
  GCancellable *cancellable;
  TcSiteMap *map;
  char *text;
  TcWorldPoint near;
  GArray *matches;
} Job;

static char *
describe_match (const TcMatch *match, TcWorldPoint near)
{
  static const char *const kinds[] = {
    [TC_MATCH_COORDINATES] = N_ ("Coordinates"),
    [TC_MATCH_SITE] = N_ ("On our layers"),
    [TC_MATCH_PLACE] = N_ ("Place"),
    [TC_MATCH_STREET] = N_ ("Street"),
    [TC_MATCH_WATER] = N_ ("Water"),
    [TC_MATCH_POINT_OF_INTEREST] = N_ ("Landmark"),
  };
  double metres =
      tc_world_get_distance (near, tc_world_from_degrees (match->latitude, match->longitude))
      / tc_world_from_metres (1, match->latitude);

  /* Translators: a kind of place, and its distance from the middle of the map. */
  return g_strdup_printf (_ ("%s · %.1f km"), _ (kinds[match->kind]), metres / 1000);
}

static void
add_row (TcMapSearch *self, const char *title, const char *detail, gboolean is_match)
{
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);
  GtkWidget *row =
      g_object_new (GTK_TYPE_LIST_BOX_ROW, "child", box, "activatable", is_match, NULL);

  gtk_box_append (GTK_BOX (box),
                  g_object_new (GTK_TYPE_LABEL, "label", title, "xalign", 0.0, "ellipsize",
                                PANGO_ELLIPSIZE_MIDDLE, "max-width-chars", 1, NULL));
  gtk_box_append (GTK_BOX (box),
                  g_object_new (GTK_TYPE_LABEL, "label", detail, "xalign", 0.0, "wrap", TRUE,
                                "max-width-chars", 1, "css-classes",
                                (const char *[]){ "caption", "dim-label", NULL }, NULL));
  gtk_accessible_update_property (GTK_ACCESSIBLE (row), GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
  gtk_list_box_append (self->list, row);
  gtk_widget_set_visible (GTK_WIDGET (self->list), TRUE);
}

static void
clear_rows (TcMapSearch *self)
{
  GtkListBoxRow *row;

  while ((row = gtk_list_box_get_row_at_index (self->list, 0)) != NULL)
    gtk_list_box_remove (self->list, GTK_WIDGET (row));

  gtk_widget_set_visible (GTK_WIDGET (self->list), FALSE);
}

static void
choose (TcMapSearch *self, guint index)
{
  if (self->matches == NULL || index >= self->matches->len)
    return;

  gtk_widget_set_visible (GTK_WIDGET (self->list), FALSE);
  self->owner.on_chosen (&g_array_index (self->matches, TcMatch, index), self->owner.data);
}

static void
show_matches (TcMapSearch *self, TcWorldPoint near)
{
  clear_rows (self);
  for (guint i = 0; i < MIN (self->matches->len, MAX_ROWS); i++)
    {
      const TcMatch *match = &g_array_index (self->matches, TcMatch, i);
      g_autofree char *detail = describe_match (match, near);

      add_row (self, match->name, detail, TRUE);
    }

  if (self->matches->len == 0)
    add_row (self, _ ("Nothing found"),
             self->map->streets != NULL
                 ? _ ("Streets are looked for around the middle of the map.")
                 : _ ("This desk has no street map to search. Coordinates work."),
             FALSE);
  if (self->takes_first)
    choose (self, 0);
}

static gboolean
find (gpointer data, GError **error)
{
  Job *job = data;

  job->matches = tc_gazetteer_find (job->map->gazetteer, job->text, job->near, job->cancellable);
  return TRUE;
}

static void
on_found (gpointer data, const GError *error)
{
  g_autofree Job *job = data;
  TcMapSearch *self = job->search;

  if (!g_cancellable_is_cancelled (job->cancellable))
    {
      g_clear_object (&self->under_way);
      g_clear_pointer (&self->matches, g_array_unref);
      self->matches = g_array_ref (job->matches);
      show_matches (self, job->near);
    }

  g_array_unref (job->matches);
  g_object_unref (job->cancellable);
  tc_site_map_unref (job->map);
  g_free (job->text);
}

static void
on_changed (TcMapSearch *self)
{
  const char *text = gtk_editable_get_text (GTK_EDITABLE (self->entry));
  Job *job;

  if (g_strcmp0 (text, self->text) == 0)
    return;

  g_cancellable_cancel (self->under_way);
  g_clear_object (&self->under_way);
  g_free (self->text);
  self->text = g_strdup (text);
  self->takes_first = FALSE;

  if (*text == '\0')
    {
      clear_rows (self);
      g_clear_pointer (&self->matches, g_array_unref);
      self->owner.on_chosen (NULL, self->owner.data);
      return;
    }

  self->under_way = g_cancellable_new ();
  job = g_new (Job, 1);
  *job = (Job){ .search = self,
                .cancellable = g_object_ref (self->under_way),
                .map = tc_site_map_ref (self->map),
                .text = g_strdup (text),
                .near = self->owner.get_centre (self->owner.data) };
  tc_worker_run (self->worker, find, on_found, job);
}

/* Enter must never take a match of what was typed before. */
static void
on_activated (TcMapSearch *self)
{
  on_changed (self);
  self->takes_first = self->under_way != NULL;
  if (!self->takes_first)
    choose (self, 0);
}

static void
on_row_activated (TcMapSearch *self, GtkListBoxRow *row)
{
  gtk_widget_grab_focus (GTK_WIDGET (self->entry));
  choose (self, (guint) gtk_list_box_row_get_index (row));
}

static void
on_stopped (GtkEditable *entry)
{
  gtk_editable_set_text (entry, "");
}

TcMapSearch *
tc_map_search_new (TcSiteMap *map, GtkSearchEntry *entry, GtkListBox *list,
                   const TcMapSearchOwner *owner)
{
  TcMapSearch *self = g_new (TcMapSearch, 1);

  *self = (TcMapSearch){ .map = tc_site_map_ref (map),
                         .entry = g_object_ref (entry),
                         .list = g_object_ref (list),
                         .owner = *owner,
                         .worker = tc_worker_new () };
  g_signal_connect_swapped (entry, "search-changed", G_CALLBACK (on_changed), self);
  g_signal_connect_swapped (entry, "activate", G_CALLBACK (on_activated), self);
  g_signal_connect (entry, "stop-search", G_CALLBACK (on_stopped), self);
  g_signal_connect_swapped (list, "row-activated", G_CALLBACK (on_row_activated), self);
  return self;
}

void
tc_map_search_free (TcMapSearch *self)
{
  g_cancellable_cancel (self->under_way);
  g_clear_object (&self->under_way);
  tc_worker_free (self->worker);

  g_signal_handlers_disconnect_by_data (self->entry, self);
  g_signal_handlers_disconnect_by_data (self->list, self);
  g_object_unref (self->entry);
  g_object_unref (self->list);
  g_clear_pointer (&self->matches, g_array_unref);
  tc_site_map_unref (self->map);
  g_free (self->text);
  g_free (self);
}
