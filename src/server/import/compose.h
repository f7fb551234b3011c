/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/import/roster.h"
#include "sip/address.h"

/* The texts of an imported site's files. Every group must have its ID by now. */

#define TC_IMPORT_PROFILES "profiles"
#define TC_IMPORT_GROUPS "groups"
#define TC_IMPORT_DESKS "desks"
#define TC_IMPORT_PASSWORDS "passwords"
#define TC_IMPORT_SERVER_CONFIG "server.conf"
#define TC_IMPORT_DESK_CONFIG "tocsin.conf"
#define TC_IMPORT_DESK_PASSWORD "password"

GString *tc_compose_profile (const TcRoster *roster, const TcRosterUser *user);
GString *tc_compose_group (const TcRoster *roster, const TcRosterGroup *group);
GString *tc_compose_server_config (const TcSipAddress *listen, const char *psi);
GString *tc_compose_desk_config (const TcRoster *roster, const TcRosterUser *user,
                                 const TcSipAddress *proxy, const char *psi);
