/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/common/owner-question.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "console/common/incident-text.h"
#include "console/common/widgets.h"

struct _TcOwnerQuestion
{
  GtkBox parent_instance;

  GtkLabel *words;
  GtkCheckButton *consent;
};

G_DEFINE_FINAL_TYPE (TcOwnerQuestion, tc_owner_question, GTK_TYPE_BOX)

static guint changed_signal;

static void
emit_changed (TcOwnerQuestion *self)
{
  g_signal_emit (self, changed_signal, 0);
}

static void
update (TcOwnerQuestion *self, TcIncident *incident)
{
  const TcIncidentRoom *room = &tc_incident_get_state (incident)->room;
  g_autofree char *note = tc_incident_text_last_note (incident);
  g_autofree char *owner = room->owner_desk != NULL
                               ? g_strdup_printf (_ ("%s is dealing with this."), room->owner)
                               : NULL;
  g_autofree char *words = owner != NULL ? g_strjoin ("\n", owner, note, NULL) : g_strdup ("");

  if (g_str_equal (words, gtk_label_get_text (self->words)))
    return;

  tc_label_set_text_or_hide (self->words, words);
  gtk_check_button_set_active (self->consent, FALSE);
  gtk_widget_set_visible (GTK_WIDGET (self), owner != NULL);
  emit_changed (self);
}

void
tc_owner_question_set_incident (TcOwnerQuestion *self, TcIncident *incident)
{
  g_signal_connect_object (incident, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  update (self, incident);
}

gboolean
tc_owner_question_is_answered (TcOwnerQuestion *self)
{
  return !gtk_widget_get_visible (GTK_WIDGET (self)) || gtk_check_button_get_active (self->consent);
}

static void
tc_owner_question_class_init (TcOwnerQuestionClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  changed_signal = g_signal_new ("changed", TC_TYPE_OWNER_QUESTION, G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 0);

  gtk_widget_class_set_template_from_resource (widget_class,
                                               TC_RESOURCES "common/owner-question.ui");
  gtk_widget_class_bind_template_child (widget_class, TcOwnerQuestion, words);
  gtk_widget_class_bind_template_child (widget_class, TcOwnerQuestion, consent);
  gtk_widget_class_bind_template_callback (widget_class, emit_changed);
}

static void
tc_owner_question_init (TcOwnerQuestion *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
