/* SPDX-License-Identifier: GPL-3.0-or-later */

#include <dlfcn.h>
#include <pthread.h>

#include "sip/agent.h"

static gpointer
do_nothing (gpointer data)
{
  return g_thread_self ();
}

/* What sofia-sip's destructor does, while a pool of GIO's may still be starting a thread. */
static void
test_thread_after_destructor (void)
{
  int (*delete_key) (pthread_key_t) =
      (int (*) (pthread_key_t)) dlsym (RTLD_DEFAULT, "pthread_key_delete");

  tc_sip_set_priority (G_PRIORITY_DEFAULT);
  g_thread_join (g_thread_new ("before", do_nothing, NULL));
  g_assert_cmpint (delete_key (0), ==, 0);
  g_assert_nonnull (g_thread_join (g_thread_new ("after", do_nothing, NULL)));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/exit/thread-after-destructor", test_thread_after_destructor);
  return g_test_run ();
}
