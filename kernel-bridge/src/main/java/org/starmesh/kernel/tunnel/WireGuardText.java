package org.starmesh.kernel.tunnel;

import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.starmesh.kernel.IpAddresses;

/**
 * Decodes the answer to "get=1" in WireGuard's cross-platform protocol, byte by byte. Only the values of the keys that
 * matter are stored, so no private key is copied, and no error quotes the input.
 */
final class WireGuardText {
    private static final Set<String> WANTED =
            Set.of("listen_port", "fwmark", "public_key", "endpoint", "allowed_ip", "errno");
    private static final int MAX_WORD_CHARS = 128;
    private static final Pattern ENDPOINT = Pattern.compile("(?:\\[([^]%]+)(?:%[^]]*)?]|([^:]+)):\\d+");
    private static final Pattern PREFIX = Pattern.compile("([^/]+)/(\\d{1,3})");
    private static final Pattern IPV4 = Pattern.compile("((25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)(\\.(?!$)|$)){4}");
    private static final Pattern IPV6 = Pattern.compile("[0-9a-fA-F]{0,4}:[0-9a-fA-F:.]{1,44}");

    private final StringBuilder word = new StringBuilder();
    private final List<WireGuardPeer> peers = new ArrayList<>();
    private final List<WireGuardPeer.AllowedIp> allowedIps = new ArrayList<>();
    private @Nullable String key;
    private @Nullable String publicKey;
    private Optional<InetAddress> endpoint = Optional.empty();
    private int listenPort;
    private int mark;

    /** Consumes the bytes. Returns the answer once its last line has come. */
    Optional<WireGuardDevice> read(ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            char next = (char) (bytes.get() & 0xff);
            if (next == '\n') {
                if (endLine()) {
                    return Optional.of(new WireGuardDevice(listenPort, mark, peers));
                }
            } else if (key == null && next == '=') {
                key = word.toString();
                word.setLength(0);
            } else if (key == null || WANTED.contains(key)) {
                if (word.length() == MAX_WORD_CHARS) {
                    throw malformed();
                }
                word.append(next);
            }
        }
        return Optional.empty();
    }

    /** Returns whether this was the last line. */
    private boolean endLine() throws IOException {
        String name = key;
        String value = word.toString();
        key = null;
        word.setLength(0);
        if (name == null) {
            throw malformed();
        }
        switch (name) {
            case "listen_port" -> listenPort = number(value);
            case "fwmark" -> mark = number(value);
            case "public_key" -> {
                endPeer();
                publicKey = base64(value);
            }
            case "endpoint" -> {
                Matcher parts = match(ENDPOINT, value);
                endpoint = Optional.of(address(parts.group(parts.group(1) != null ? 1 : 2)));
            }
            case "allowed_ip" -> allow(match(PREFIX, value));
            case "errno" -> {
                if (!value.equals("0")) {
                    throw new IOException("it answers with an error");
                }
                endPeer();
                return true;
            }
            default -> {}
        }
        return false;
    }

    private void allow(Matcher prefix) throws IOException {
        InetAddress address = address(prefix.group(1));
        int length = number(prefix.group(2));
        if (length > (prefix.group(1).contains(":") ? 128 : 32)) {
            throw malformed();
        }
        // The JDK reads an IPv4-mapped prefix as IPv4. No packet in the tunnel has such an address.
        if (prefix.group(1).contains(":") == (IpAddresses.family(address) == IpAddresses.AF_INET6)) {
            allowedIps.add(new WireGuardPeer.AllowedIp(address, length));
        }
    }

    private void endPeer() {
        if (publicKey != null) {
            peers.add(new WireGuardPeer(publicKey, endpoint, allowedIps));
        }
        endpoint = Optional.empty();
        allowedIps.clear();
    }

    private static String base64(String hex) throws IOException {
        if (!hex.matches("[0-9a-f]{64}")) {
            throw malformed();
        }
        return Base64.getEncoder().encodeToString(HexFormat.of().parseHex(hex));
    }

    private static int number(String text) throws IOException {
        if (!text.matches("\\d{1,10}")) {
            throw malformed();
        }
        return (int) Long.parseLong(text);
    }

    /** The patterns and the brackets keep the JDK from looking up a name. */
    private static InetAddress address(String text) throws IOException {
        try {
            return InetAddress.getAllByName(
                    IPV4.matcher(text).matches()
                            ? text
                            : "[" + match(IPV6, text).group() + "]")[0];
        } catch (UnknownHostException notAnAddress) {
            throw new IOException("its answer has a malformed address", notAnAddress);
        }
    }

    private static Matcher match(Pattern pattern, String text) throws IOException {
        Matcher matcher = pattern.matcher(text);
        if (!matcher.matches()) {
            throw malformed();
        }
        return matcher;
    }

    private static IOException malformed() {
        return new IOException("its answer is malformed");
    }
}
