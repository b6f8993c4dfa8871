package org.starmesh.lab.node;

import java.nio.file.Path;
import java.util.List;
import org.starmesh.lab.machine.Namespace;

/** One node of a mesh: a namespace with the interface {@code meshN} for each medium N that it is on. */
public record MeshNode(int number, Namespace namespace, List<Integer> media) {
    private static final int HOSTS_PER_OCTET = 250;

    public static String interfaceOn(int medium) {
        return "mesh" + medium;
    }

    public List<String> interfaces() {
        return media.stream().map(MeshNode::interfaceOn).toList();
    }

    /** The address of its first interface. */
    public String address() {
        return addressOn(media.get(0));
    }

    /** Each medium has a /16, from 10.1.0.0. */
    public String addressOn(int medium) {
        return "10." + (1 + medium) + "." + number / HOSTS_PER_OCTET + "." + (number % HOSTS_PER_OCTET + 1);
    }

    /** Turns forwarding on and ICMP redirects off, as a daemon would. This is for meshes that run no daemon. */
    public void enableRelaying() {
        namespace.setSysctl("ipv4/ip_forward", 1);
        namespace.setSysctl("ipv4/conf/all/send_redirects", 0);
        interfaces().forEach(name -> namespace.setSysctl("ipv4/conf/" + name + "/send_redirects", 0));
    }

    /** The path of one of this node's files in the lab's folder, such as its "sock" or its "state". */
    public Path file(String kind) {
        return namespace.lab().folder().resolve("node" + number + "." + kind);
    }
}
