package org.starmesh.sim;

import java.util.Arrays;
import java.util.List;
import org.starmesh.core.Keyring;

/** Keys for meshes that sign their datagrams. */
final class Keys {
    private Keys() {}

    static Network keyed(Network network, byte[] key) {
        network.nodes()
                .forEach(node -> node.configure(settings -> settings.withKeyring(new Keyring(List.of(key), false))));
        return network;
    }

    static byte[] key(int fill) {
        byte[] key = new byte[32];
        Arrays.fill(key, (byte) fill);
        return key;
    }
}
