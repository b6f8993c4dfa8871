package org.starmesh.daemon.server;

import io.netty.channel.Channel;
import java.io.IOException;
import java.nio.channels.SocketChannel;

/** What a listener offers: a protocol, and the jobs that its clients share. */
public interface Service {
    /** Wraps an accepted socket in a channel whose pipeline ends with a {@link Connection}. */
    Channel open(SocketChannel client, Connections connections) throws IOException;
}
