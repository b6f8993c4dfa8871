package org.starmesh.daemon.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.netty.handler.codec.LineBasedFrameDecoder;
import io.netty.handler.codec.TooLongFrameException;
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
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.Names;

/** A client of the control socket. {@link Request} describes the protocol. */
@SuppressWarnings("FutureReturnValueIgnored") // A write fails when the client has gone, which closes the channel.
final class ControlConnection extends Connection<ByteBuf> {
    private final ControlService service;
    private boolean changesDaemon;

    private ControlConnection(Channel channel, Connections connections, ControlService service) {
        super(ByteBuf.class, channel, connections);
        this.service = service;
    }

    static Channel open(SocketChannel client, Connections connections, ControlService service) {
        Channel channel = new NioDomainSocketChannel(client);
        channel.pipeline()
                .addLast(
                        new LineBasedFrameDecoder(Request.MAX_BYTES, true, true),
                        new ControlConnection(channel, connections, service));
        return channel;
    }

    @Override
    protected void serve(ByteBuf line) {
        Request request = Request.parse(line.toString(UTF_8)).orElse(new Request("", Format.TEXT));
        Optional<StatusReport> report = StatusReport.named(request.subject());
        Optional<ControlCommand> command = ControlCommand.named(request.subject());
        if (report.equals(Optional.of(StatusReport.ROUTES))
                && !request.arguments().isEmpty()) {
            replyWhenReady(service.commands().explain(String.join(" ", request.arguments()), request.format()));
        } else if (report.isPresent() && !request.arguments().isEmpty()) {
            whenReady(service.questions().wholeTopology(request.format()), body -> reply(Request.OK, body));
        } else if (report.isPresent()) {
            whenReady(service.report(report.get(), request.format()), body -> reply(Request.OK, body));
        } else if (command.isPresent()) {
            perform(command.get(), request);
        } else {
            refuse(new Unavailable("the request is not one that starmesh " + Names.version() + " knows"));
        }
    }

    private void perform(ControlCommand command, Request request) {
        changesDaemon = command != ControlCommand.DOCTOR
                && command != ControlCommand.MONITOR
                && command != ControlCommand.TRACE;
        CommandExecutor commands = service.commands();
        switch (command) {
            case DOCTOR ->
                replyWhenReady(
                        request.arguments().isEmpty()
                                ? commands.diagnose(request.format())
                                : service.questions().diagnoseMesh(request.format()));
            case MONITOR -> monitor(request.format());
            case RELOAD -> replyWhenReady(commands.reload());
            case STATION -> station(request.arguments());
            case STOP -> stopDaemon(commands::stop);
            case SUSPEND -> stopDaemon(commands::suspend);
            case TRACE ->
                replyWhenReady(service.questions().trace(String.join(" ", request.arguments()), request.format()));
        }
    }

    private void monitor(Format format) {
        try {
            service.monitors().attach(this, format);
        } catch (Unavailable full) {
            refuse(full);
            return;
        }
        release();
        // While the mesh is quiet nothing is written, so only reading shows that the client has left.
        channel.config().setAutoRead(true);
        acknowledge();
    }

    private void station(List<String> words) {
        try {
            replyWhenReady(service.commands().station(StationReport.parse(words)));
        } catch (Failure mistake) {
            reply(Reply.failed(mistake));
        }
    }

    /** The connection stays open. It ends with the process, which tells the client that the daemon has gone. */
    private void stopDaemon(Runnable stop) {
        acknowledge().addListener(sent -> runGuarded(stop));
    }

    /** Sends an empty {@code ok}, and leaves the connection open. */
    private ChannelFuture acknowledge() {
        return channel.writeAndFlush(line(Request.OK + 0));
    }

    private void replyWhenReady(CompletableFuture<Reply> job) {
        whenReady(job, this::reply);
    }

    private void reply(Reply reply) {
        reply(reply.ok() ? Request.OK : Request.FAILED, Body.of(reply.text()));
    }

    private void reply(String status, Body body) {
        send(line(status + body.length()), body);
    }

    @Override
    protected void refuse(Unavailable why) {
        send(line(Request.ERROR + Log.line(why.reason())), Body.EMPTY);
    }

    @Override
    protected void giveUp(String reason) {
        super.giveUp(changesDaemon ? reason + "; the command may still take effect" : reason);
    }

    private static ByteBuf line(String text) {
        return Unpooled.wrappedBuffer((text + "\n").getBytes(UTF_8));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (cause instanceof TooLongFrameException) {
            rejectInput(new Unavailable("the request is longer than " + Request.MAX_BYTES + " bytes"));
        } else {
            super.exceptionCaught(context, cause);
        }
    }
}
