# Four nodes in a ring of impaired links, and Prometheus at http://127.0.0.1:9090. See docs/running/docker.md.
#
#   a --1-- b
#   |       |
#   4       2
#   |       |
#   d --3-- c

x-node: &node
  image: starmesh
  entrypoint: /example/node
  volumes: [".:/example:ro"]
  cap_drop: [ALL]
  cap_add: [NET_ADMIN, NET_RAW]
  devices: [/dev/net/tun]
  # /proc/sys is read-only in a container, so the daemon cannot set these.
  sysctls:
    net.ipv4.ip_forward: 1
    net.ipv4.conf.all.rp_filter: 0
    net.ipv4.conf.all.send_redirects: 0
    net.ipv4.conf.default.rp_filter: 0
    net.ipv4.conf.default.send_redirects: 0
    net.ipv4.conf.default.accept_redirects: 0
    net.ipv4.conf.default.accept_local: 1
    net.ipv4.fib_multipath_hash_policy: 1

# The links are not "internal" networks, on which Docker's firewall would drop broadcasts and relayed packets.
x-link: &link
  driver_opts: {com.docker.network.bridge.enable_ip_masquerade: "false"}

services:
  a: {<<: *node, command: "10.77.0.1 loss ${OPTIONS:-}", networks: [link4, link1, default]}
  b: {<<: *node, command: "10.77.0.2 burst ${OPTIONS:-}", networks: [link1, link2, default]}
  c: {<<: *node, command: "10.77.0.3 delay ${OPTIONS:-}", networks: [link2, link3, default]}
  d: {<<: *node, command: "10.77.0.4 reorder ${OPTIONS:-}", networks: [link3, link4, default]}
  prometheus:
    image: ${PROMETHEUS_IMAGE:-prom/prometheus}
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../config/prometheus/alerts.yml:/etc/prometheus/alerts.yml:ro

networks:
  link1: {<<: *link, ipam: {config: [subnet: 10.78.1.0/24]}}
  link2: {<<: *link, ipam: {config: [subnet: 10.78.2.0/24]}}
  link3: {<<: *link, ipam: {config: [subnet: 10.78.3.0/24]}}
  link4: {<<: *link, ipam: {config: [subnet: 10.78.4.0/24]}}
