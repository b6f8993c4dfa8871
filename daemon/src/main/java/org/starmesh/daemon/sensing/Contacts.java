package org.starmesh.daemon.sensing;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.kernel.MacAddress;

/** Who is on one link: the peers that are up, and a bounded number of others that were heard lately. */
final class Contacts {
    static final int MAX_STRANGERS = 1_024;

    private final Map<Address, Contact> up = new HashMap<>();
    private final Map<Address, Contact> strangers = new LinkedHashMap<>(16, 0.75f, true);

    static final class Contact {
        final Peer peer;

        @Nullable
        MacAddress mac;

        /** Another address with the same MAC address, which is seeded along with the peer's own. */
        @Nullable
        Address alias;

        /** The kernel has been offered the MAC address since it last had cause to forget it. */
        boolean seeded;

        long stationDueMillis = Long.MIN_VALUE;

        Contact(Peer peer) {
            this.peer = peer;
        }
    }

    @Nullable
    Contact find(Address address) {
        Contact contact = up.get(address);
        return contact != null ? contact : strangers.get(address);
    }

    /** The peer that is up and has this address, as its own or as its alias. */
    @Nullable
    Contact findUp(Address address) {
        Contact contact = up.get(address);
        return contact != null
                ? contact
                : up.values().stream()
                        .filter(each -> address.equals(each.alias))
                        .findAny()
                        .orElse(null);
    }

    Contact findOrAdd(Peer peer) {
        Contact contact = find(peer.address());
        if (contact == null) {
            contact = new Contact(peer);
            addStranger(contact);
        }
        return contact;
    }

    Contact markUp(Peer peer) {
        Contact contact = findOrAdd(peer);
        strangers.remove(peer.address());
        up.put(peer.address(), contact);
        return contact;
    }

    void markDown(Peer peer) {
        Contact contact = up.remove(peer.address());
        if (contact != null) {
            contact.seeded = false;
            contact.alias = null;
            addStranger(contact);
        }
    }

    boolean isUp(Contact contact) {
        return up.containsKey(contact.peer.address());
    }

    Collection<Contact> up() {
        return up.values();
    }

    private void addStranger(Contact contact) {
        strangers.put(contact.peer.address(), contact);
        if (strangers.size() > MAX_STRANGERS) {
            strangers.remove(strangers.keySet().iterator().next());
        }
    }
}
