/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/alarm/idle-inhibitor.h"

#include <glib/gi18n.h>

#include "config.h"

void
tc_inhibit_idle (GtkWindow *window)
{
  GtkApplication *application = gtk_window_get_application (window);
  GDBusConnection *bus = g_application_get_dbus_connection (G_APPLICATION (application));
  const char *reason = _ ("On duty for emergency alerts");

  /* Each thing is inhibited by a call of its own: outside GNOME, the portal refuses any request for
   * more than idleness. */
  gtk_application_inhibit (application, window, GTK_APPLICATION_INHIBIT_SUSPEND, reason);
  if (gtk_application_inhibit (application, window, GTK_APPLICATION_INHIBIT_IDLE, reason) != 0
      || bus == NULL)
    return;

  /* The screensaver is asked directly too, for the desktops that GTK does not know how to ask. */
  g_dbus_connection_call (bus, "org.freedesktop.ScreenSaver", "/org/freedesktop/ScreenSaver",
                          "org.freedesktop.ScreenSaver", "Inhibit",
                          g_variant_new ("(ss)", APP_ID, reason), NULL,
                          G_DBUS_CALL_FLAGS_NO_AUTO_START, -1, NULL, NULL, NULL);
}
