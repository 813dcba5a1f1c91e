// A GnuTLS server on loopback that only shakes hands.
// Usage: server PORT PRIORITY CLIENT_CA_OR_EMPTY [CERT KEY]...

#include <arpa/inet.h>
#include <gnutls/gnutls.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

static void serve(int peer, gnutls_certificate_credentials_t credentials, char **argv) {
  gnutls_session_t session;
  gnutls_init(&session, GNUTLS_SERVER);
  if (gnutls_priority_set_direct(session, argv[2], NULL) < 0) exit(1);
  gnutls_credentials_set(session, GNUTLS_CRD_CERTIFICATE, credentials);
  if (*argv[3]) {
    gnutls_certificate_server_set_request(session, GNUTLS_CERT_REQUIRE);
    gnutls_session_set_verify_cert(session, NULL, 0);
  }
  gnutls_transport_set_int(session, peer);
  int result = gnutls_handshake(session);
  if (result < 0) gnutls_alert_send_appropriate(session, result);
  else gnutls_bye(session, GNUTLS_SHUT_RDWR);
  gnutls_deinit(session);
  close(peer);
}

int main(int argc, char **argv) {
  gnutls_certificate_credentials_t credentials;
  gnutls_certificate_allocate_credentials(&credentials);
  gnutls_certificate_set_known_dh_params(credentials, GNUTLS_SEC_PARAM_MEDIUM);
  gnutls_certificate_set_x509_trust_file(credentials, argv[3], GNUTLS_X509_FMT_PEM);
  for (int i = 4; i + 1 < argc; i += 2) {
    gnutls_certificate_set_x509_key_file(credentials, argv[i], argv[i + 1], GNUTLS_X509_FMT_PEM);
  }

  struct sockaddr_in address = {AF_INET, htons(atoi(argv[1])), {htonl(INADDR_LOOPBACK)}};
  int listener = socket(AF_INET, SOCK_STREAM, 0);
  if (bind(listener, (struct sockaddr *)&address, sizeof address) || listen(listener, 64)) return 1;
  signal(SIGPIPE, SIG_IGN);
  while (1) serve(accept(listener, NULL, NULL), credentials, argv);
}
