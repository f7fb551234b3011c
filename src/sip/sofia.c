/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/sofia.h"

#include <sofia-sip/sip_tag.h>

gboolean
tc_sip_add_content (msg_t *msg, const TcSipContent *content)
{
  sip_t *sip = sip_object (msg);
  sip_payload_t *payload;

  if (content == NULL)
    return TRUE;
  if (content->headers != NULL
      && sip_add_tl (msg, sip, SIPTAG_HEADER_STR (content->headers->str), TAG_END ()) < 0)
    return FALSE;
  if (content->body == NULL)
    return TRUE;

  payload = sip_payload_create (msg_home (msg), g_bytes_get_data (content->body, NULL),
                                (isize_t) g_bytes_get_size (content->body));
  return (content->type == NULL
          || sip_add_make (msg, sip, sip_content_type_class, content->type) >= 0)
         && sip_header_insert (msg, sip, (sip_header_t *) payload) == 0;
}
