package org.starmesh.core;

import java.util.List;

/** The live keys. Datagrams are signed with all of them, and accepted with any. It never prints them. */
public final class Keyring {
    public static final Keyring NONE = new Keyring(List.of(), false);
    public static final int MOST_KEYS = 8;
    public static final int LEAST_KEY_BYTES = 16;

    private final List<byte[]> keys;
    private final boolean acceptsUnsigned;

    /** Accepting unsigned datagrams, and wrongly signed ones, is the step by which a running mesh gains or drops keys. */
    public Keyring(List<byte[]> keys, boolean acceptsUnsigned) {
        if (keys.size() > MOST_KEYS || keys.stream().anyMatch(key -> key.length < LEAST_KEY_BYTES)) {
            throw new IllegalArgumentException(
                    "at most " + MOST_KEYS + " keys of at least " + LEAST_KEY_BYTES + " bytes may be live");
        }
        this.keys = copy(keys);
        this.acceptsUnsigned = acceptsUnsigned;
    }

    public List<byte[]> keys() {
        return copy(keys);
    }

    public int size() {
        return keys.size();
    }

    public boolean acceptsUnsigned() {
        return acceptsUnsigned || keys.isEmpty();
    }

    private static List<byte[]> copy(List<byte[]> keys) {
        return keys.stream().map(byte[]::clone).toList();
    }

    @Override
    public String toString() {
        return keys.size() + " keys";
    }
}
