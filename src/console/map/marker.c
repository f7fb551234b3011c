/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/marker.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "console/common/widgets.h"

/* A name that is cut could be somebody else's, so only one that would cover the map is. */
#define LONGEST_NAME 48

GtkWidget *
tc_marker_new (void)
{
  GtkWidget *content = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 5);
  GtkWidget *marker =
      g_object_new (GTK_TYPE_BUTTON, "child", content, "focus-on-click", FALSE, NULL);

  gtk_box_append (GTK_BOX (content), g_object_new (GTK_TYPE_IMAGE, "accessible-role",
                                                   GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL));
  gtk_box_append (GTK_BOX (content), gtk_label_new (NULL));
  return marker;
}

/* With the host, or a stranger's "unit7" would pass for ours. */
static char *
get_short_title (TcIncident *incident)
{
  const char *title = tc_incident_get_title (incident);

  return tc_text_shorten (g_str_has_prefix (title, "sip:") ? title + strlen ("sip:") : title,
                          LONGEST_NAME);
}

static char *
get_title (const TcCluster *cluster)
{
  guint active = cluster->incidents->len - cluster->n_ended;
  GString *title;

  if (cluster->incidents->len == 1)
    return get_short_title (cluster->incidents->pdata[0]);

  title = g_string_new (NULL);
  if (active > 0)
    g_string_append_printf (title, ngettext ("%u alert", "%u alerts", active), active);
  if (active > 0 && cluster->n_ended > 0)
    g_string_append (title, " · ");
  if (cluster->n_ended > 0)
    g_string_append_printf (title, ngettext ("%u ended", "%u ended", cluster->n_ended),
                            cluster->n_ended);
  return g_string_free (title, FALSE);
}

static gboolean
is_stale (const TcCluster *cluster)
{
  for (guint i = 0; i < cluster->incidents->len; i++)
    if (!tc_incident_is_fix_stale (cluster->incidents->pdata[i]))
      return FALSE;

  return TRUE;
}

void
tc_marker_show (GtkWidget *marker, const TcCluster *cluster, gboolean is_selected)
{
  GtkWidget *content = gtk_button_get_child (GTK_BUTTON (marker));
  GtkImage *icon = GTK_IMAGE (gtk_widget_get_first_child (content));
  g_autofree char *title = get_title (cluster);
  /* Translators: a marker whose position is minutes old. */
  g_autofree char *text =
      is_stale (cluster) ? g_strdup_printf (_ ("%s (old)"), title) : g_strdup (title);
  g_autofree char *name =
      g_strdup_printf (is_selected ? _ ("%s on the map, selected") : _ ("%s on the map"), text);

  tc_image_set_icon_name (icon, tc_urgency_get_icon_name (cluster->urgency));
  tc_label_set_text_or_hide (GTK_LABEL (gtk_widget_get_last_child (content)), text);
  tc_accessible_set_label (marker, name);
  tc_widget_set_css_classes (marker, is_selected ? "selected-marker" : "marker",
                             tc_urgency_get_css_class (cluster->urgency));
}
