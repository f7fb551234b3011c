/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/room-button.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "console/common/widgets.h"

struct _TcRoomButton
{
  AdwBin parent_instance;

  GtkMenuButton *button;
  GtkLabel *desks;

  TcDesk *desk;
};

G_DEFINE_FINAL_TYPE (TcRoomButton, tc_room_button, ADW_TYPE_BIN)

static void
describe (GString *text, const TcColleague *colleague, const TcAccount *account)
{
  g_autofree char *name = tc_colleague_describe (colleague);
  g_autoptr (GString) groups = g_string_new (NULL);

  for (guint i = 0; colleague->hearing[i] != NULL; i++)
    tc_text_append_item (groups, ", ", tc_account_get_group_title (account, colleague->hearing[i]));

  tc_text_append_item (text, "\n\n", colleague->is_on_duty ? name : colleague->title);
  g_string_append_c (text, '\n');
  if (!colleague->is_on_duty)
    g_string_append (text, _ ("Not on duty"));
  else if (groups->len == 0)
    g_string_append (text, _ ("Not listening"));
  else
    g_string_append_printf (text, _ ("Listening on %s"), groups->str);
}

static void
update (TcRoomButton *self)
{
  const TcRoomState *room = tc_room_get_state (tc_desk_get_room (self->desk));
  guint count = tc_colleagues_count_on_duty (room->colleagues);
  g_autofree char *label = g_strdup_printf (ngettext ("%u desk", "%u desks", count), count);
  g_autoptr (GString) text = g_string_new (room->problem);

  for (guint i = 0; i < room->colleagues->len; i++)
    describe (text, &g_array_index (room->colleagues, TcColleague, i),
              &tc_desk_get_config (self->desk)->account);

  gtk_menu_button_set_label (self->button, room->is_connected ? label : _ ("No room"));
  tc_accessible_set_label (self->button, gtk_menu_button_get_label (self->button));
  tc_label_set_text_or_hide (self->desks, text->len > 0 ? text->str : _ ("Signing on…"));
  tc_widget_set_css_classes (GTK_WIDGET (self), "room", room->problem != NULL ? "fault" : NULL);
}

void
tc_room_button_set_desk (TcRoomButton *self, TcDesk *desk)
{
  TcRoom *room = desk != NULL ? tc_desk_get_room (desk) : NULL;

  if (self->desk != NULL)
    g_signal_handlers_disconnect_by_data (tc_desk_get_room (self->desk), self);
  g_clear_object (&self->desk);

  gtk_widget_set_visible (GTK_WIDGET (self), room != NULL);
  if (room == NULL)
    return;

  self->desk = g_object_ref (desk);
  g_signal_connect_object (room, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  update (self);
}

static void
tc_room_button_dispose (GObject *object)
{
  TcRoomButton *self = TC_ROOM_BUTTON (object);

  g_clear_object (&self->desk);

  G_OBJECT_CLASS (tc_room_button_parent_class)->dispose (object);
}

static void
tc_room_button_class_init (TcRoomButtonClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_room_button_dispose;

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "room-button.ui");
  gtk_widget_class_bind_template_child (widget_class, TcRoomButton, button);
  gtk_widget_class_bind_template_child (widget_class, TcRoomButton, desks);
}

static void
tc_room_button_init (TcRoomButton *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
