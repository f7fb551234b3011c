/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/common/file-chooser.h"

#define KEY "tc-chooser"

typedef struct
{
  GtkNativeDialog *dialog;
  GtkWidget *owner;
  TcChosenFunc on_chosen;
} Chooser;

static void
chooser_free (Chooser *self)
{
  g_signal_handlers_disconnect_by_data (self->owner, self);
  g_object_set_data (G_OBJECT (self->owner), KEY, NULL);
  gtk_native_dialog_destroy (self->dialog);
  g_object_unref (self->dialog);
  g_free (self);
}

static GStrv
list_paths (GtkFileChooser *chooser)
{
  g_autoptr (GListModel) files = gtk_file_chooser_get_files (chooser);
  g_autoptr (GStrvBuilder) paths = g_strv_builder_new ();

  for (guint i = 0; i < g_list_model_get_n_items (files); i++)
    {
      g_autoptr (GFile) file = g_list_model_get_item (files, i);

      if (g_file_peek_path (file) != NULL)
        g_strv_builder_add (paths, g_file_peek_path (file));
    }

  return g_strv_builder_end (paths);
}

static void
on_response (Chooser *self, int response)
{
  g_auto (GStrv) paths =
      response == GTK_RESPONSE_ACCEPT ? list_paths (GTK_FILE_CHOOSER (self->dialog)) : NULL;
  Chooser was = *self;

  chooser_free (self);
  was.on_chosen (was.owner, paths);
}

GtkFileChooserNative *
tc_file_chooser_new (GtkWidget *owner, const char *title, GtkFileChooserAction action,
                     TcChosenFunc on_chosen)
{
  GtkFileChooserNative *dialog;
  Chooser *self;

  if (g_object_get_data (G_OBJECT (owner), KEY) != NULL)
    return NULL;

  dialog = gtk_file_chooser_native_new (title, GTK_WINDOW (gtk_widget_get_root (owner)), action,
                                        NULL, NULL);
  self = g_new (Chooser, 1);
  *self = (Chooser){ GTK_NATIVE_DIALOG (dialog), owner, on_chosen };

  g_object_set_data (G_OBJECT (owner), KEY, self);
  gtk_native_dialog_set_modal (self->dialog, FALSE);
  g_signal_connect_swapped (dialog, "response", G_CALLBACK (on_response), self);
  /* The owner may be a bar that has never been shown, and so would never be unrealized. */
  gtk_widget_realize (owner);
  g_signal_connect_swapped (owner, "unrealize", G_CALLBACK (chooser_free), self);
  return dialog;
}
