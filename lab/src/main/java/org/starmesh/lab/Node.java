package org.starmesh.lab;

import java.nio.file.Path;
import java.util.List;

/** One router of a mesh, with an interface {@code meshN} on each of its media. */
record Node(int number, Namespace namespace, List<Integer> media) {
    private static final int HOSTS_PER_OCTET = 250;

    static String interfaceOn(int medium) {
        return "mesh" + medium;
    }

    List<String> interfaces() {
        return media.stream().map(Node::interfaceOn).toList();
    }

    /** The address of its first interface. */
    String address() {
        return addressOn(media.get(0));
    }

    /** Each medium has a /16, from 10.1.0.0. */
    String addressOn(int medium) {
        return "10." + (1 + medium) + "." + number / HOSTS_PER_OCTET + "." + (number % HOSTS_PER_OCTET + 1);
    }

    /** Sets what a relay with one radio needs, for routes that no daemon looks after. */
    void enableRelaying() {
        namespace.setSysctl("ipv4/ip_forward", 1);
        namespace.setSysctl("ipv4/conf/all/send_redirects", 0);
        interfaces().forEach(name -> namespace.setSysctl("ipv4/conf/" + name + "/send_redirects", 0));
    }

    /** A path in the lab's folder that is this node's alone. */
    Path file(String kind) {
        return namespace.lab().folder().resolve("node" + number + "." + kind);
    }
}
