package org.starmesh.daemon.iface;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.channels.DatagramChannel;
import org.starmesh.core.Action;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.text.Log;

/** Sends control datagrams to distant nodes, by the kernel's routes. They arrive at those nodes' control sockets. */
public final class RoutedSender {
    private final int port;
    private final Log log;

    public RoutedSender(int port, Log log) {
        this.port = port;
        this.log = log;
    }

    /** Such datagrams are rare, so no socket is kept. A failure is like a loss on the way: the router tries again. */
    public void send(Action.SendRouted action) {
        try (DatagramChannel channel = DatagramChannel.open(
                action.to().isIpv4() ? StandardProtocolFamily.INET : StandardProtocolFamily.INET6)) {
            channel.configureBlocking(false);
            channel.send(action.payload().duplicate(), new InetSocketAddress(Addresses.inet(action.to()), port));
        } catch (IOException | UnsupportedOperationException failure) {
            log.debug(() -> "cannot send a question to " + action.to() + ": " + failure.getMessage());
        }
    }
}
