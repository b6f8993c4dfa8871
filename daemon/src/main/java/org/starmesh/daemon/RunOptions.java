package org.starmesh.daemon;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.modes.Mode;
import org.starmesh.kernel.IpAddresses;

/**
 * What {@code run} was asked to do.
 *
 * @param interfaces in the order given, each once
 */
record RunOptions(
        List<String> interfaces,
        Mode mode,
        double drift,
        Path stateDirectory,
        Path socket,
        Optional<InetSocketAddress> metrics) {
    /** For UDP, and by default for HTTP too. */
    static final int PORT = 61269;

    static final Path DEFAULT_STATE_DIRECTORY = Path.of("/var/lib/starmesh");
    static final Path DEFAULT_SOCKET = Path.of("/run/starmesh/starmesh.sock");
    static final InetSocketAddress DEFAULT_METRICS =
            new InetSocketAddress(IpAddresses.of(new byte[] {127, 0, 0, 1}), PORT);
}
