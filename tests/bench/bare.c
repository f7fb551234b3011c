/* SPDX-License-Identifier: GPL-3.0-or-later */

/* The baselines: sofia-sip and nothing else.
 *
 *   bare PORT                  answers each MESSAGE with 200, through nua
 *   bare PORT MEMBER-PORT...   sends each MESSAGE on to every member, through nta */

#define NTA_LEG_MAGIC_T char *

#include <glib.h>
#include <sofia-sip/nta.h>
#include <sofia-sip/nua.h>
#include <sofia-sip/sip_header.h>
#include <sofia-sip/tport_tag.h>
#include <stdio.h>

#define RECEIVE_BUFFER_SIZE (4 * 1024 * 1024)

/* nua has answered by itself. */
static void
on_event (nua_event_t event, int status, const char *phrase, nua_t *nua, nua_magic_t *magic,
          nua_handle_t *handle, nua_hmagic_t *handle_magic, const sip_t *sip, tagi_t tags[])
{
  if (event == nua_i_message)
    nua_handle_destroy (handle);
}

static int
on_response (nta_outgoing_magic_t *magic, nta_outgoing_t *outgoing, const sip_t *sip)
{
  nta_outgoing_destroy (outgoing);
  return 0;
}

static int
on_request (char **ports, nta_leg_t *leg, nta_incoming_t *incoming, const sip_t *sip)
{
  for (; *ports != NULL; ports++)
    {
      g_autofree char *uri = g_strdup_printf ("sip:member@127.0.0.1:%s", *ports);

      nta_outgoing_tcreate (leg, on_response, NULL, NULL, SIP_METHOD_MESSAGE, URL_STRING_MAKE (uri),
                            SIPTAG_FROM (sip->sip_from), SIPTAG_TO_STR (uri),
                            SIPTAG_ACCEPT_CONTACT (sip->sip_accept_contact),
                            SIPTAG_UNKNOWN (sip->sip_unknown),
                            SIPTAG_CONTENT_TYPE (sip->sip_content_type),
                            SIPTAG_PAYLOAD (sip->sip_payload), TAG_END ());
    }

  return 200;
}

int
main (int argc, char **argv)
{
  g_autofree char *url = g_strdup_printf ("sip:127.0.0.1:%s;transport=udp", argv[1]);
  su_root_t *root;
  gpointer stack;

  su_init ();
  root = su_root_create (NULL);
  if (argc == 2)
    stack = nua_create (root, on_event, NULL, NUTAG_URL (url), NUTAG_MEDIA_ENABLE (0),
                        TPTAG_UDP_RMEM (RECEIVE_BUFFER_SIZE), TAG_END ());
  else
    {
      stack = nta_agent_create (root, URL_STRING_MAKE (url), NULL, NULL, NTATAG_UA (1),
                                NTATAG_UDP_MTU (65535), TPTAG_UDP_RMEM (RECEIVE_BUFFER_SIZE),
                                TAG_END ());
      nta_leg_tcreate (stack, on_request, argv + 2, NTATAG_NO_DIALOG (1), TAG_END ());
    }

  if (stack == NULL)
    return 1;

  g_print ("ready\n");
  su_root_run (root);
  return 0;
}
