package org.starmesh.daemon.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.netty.handler.codec.LineBasedFrameDecoder;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.starmesh.daemon.control.ControlCommand;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.control.Request;
import org.starmesh.daemon.control.StationReport;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.status.Snapshots;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;

/** Reads one {@link Request} and hands it to what answers it. */
@SuppressWarnings("FutureReturnValueIgnored")
public // A client that fails is closed, and nobody need hear of it.
final class ControlConnection extends SimpleChannelInboundHandler<ByteBuf> {
    /** What all clients share. */
    public record Services(
            Snapshots snapshots, LargeReports largeReports, MonitorFeed monitors, CommandExecutor controls) {
        public Services(Snapshots snapshots, MonitorFeed monitors, CommandExecutor controls) {
            this(snapshots, new LargeReports(snapshots), monitors, controls);
        }
    }

    private final Services services;
    private boolean answered;

    private ControlConnection(Services services) {
        super(ByteBuf.class);
        this.services = services;
    }

    public static Channel attach(SocketChannel client, Services services) {
        Channel channel = new NioDomainSocketChannel(client);
        channel.pipeline()
                .addLast(new LineBasedFrameDecoder(Request.MAX_BYTES, true, true), new ControlConnection(services));
        return channel;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, ByteBuf line) {
        if (answered) {
            return;
        }
        Channel client = context.channel();
        // Not reading on keeps a client that has closed its sending side from being cut off in mid-reply.
        client.config().setAutoRead(false);
        Request query = Request.parse(line.toString(UTF_8)).orElse(new Request("", Format.TEXT));
        Optional<StatusReport> report = StatusReport.named(query.subject());
        Optional<ControlCommand> verb = ControlCommand.named(query.subject());
        if (report.isPresent()) {
            report(client, report.get(), query.format());
        } else if (verb.isPresent()) {
            perform(client, verb.get(), query);
        } else {
            Replies.refuse(client, "the request is not one that starmesh " + Names.version() + " knows");
        }
        answered = true;
    }

    private void report(Channel client, StatusReport report, Format format) {
        if (report.detail() != Snapshot.Detail.SUMMARY) {
            services.largeReports().send(client, report, format);
            return;
        }
        services.snapshots()
                .take(report.detail())
                .ifPresentOrElse(
                        snapshot -> Replies.send(client, new Reply(true, report.render(snapshot, format))),
                        () -> Replies.refuse(client, Replies.NO_LOOP));
    }

    private void perform(Channel client, ControlCommand verb, Request query) {
        boolean json = query.format() == Format.JSON;
        CommandExecutor controls = services.controls();
        switch (verb) {
            case DOCTOR -> answer(client, controls.diagnose().thenApply(diagnosis -> Reply.of(diagnosis, json)));
            case MONITOR -> services.monitors().attach(client, json);
            case RELOAD -> answer(client, controls.reload());
            case STATION -> station(client, query.arguments());
            case STOP -> end(client, controls::stop);
            case SUSPEND -> end(client, controls::suspend);
        }
    }

    private void station(Channel client, List<String> words) {
        try {
            Replies.send(client, services.controls().station(StationReport.parse(words)));
        } catch (Failure mistake) {
            Replies.send(client, Reply.failed(mistake));
        }
    }

    private static void answer(Channel client, CompletableFuture<Reply> future) {
        future.whenComplete((reply, failure) -> {
            if (failure == null) {
                Replies.send(client, reply);
            } else {
                Replies.refuse(client, String.valueOf(failure.getMessage()));
            }
        });
    }

    /** The connection ends with the process, and that tells the client that the daemon has gone. */
    private static void end(Channel client, Runnable ending) {
        Server.release(client);
        Replies.accept(client).addListener(sent -> ending.run());
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (answered || cause instanceof IOException) {
            context.close();
        } else {
            answered = true;
            context.channel().config().setAutoRead(false);
            Replies.refuse(context.channel(), String.valueOf(cause.getMessage()));
        }
    }
}
