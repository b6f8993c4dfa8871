package org.starmesh.daemon.run;

import com.sun.jna.NativeLibrary;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import org.starmesh.text.Log;

/**
 * Signals that do not end the JVM. Java's only way to them is sun.misc.Signal, which the compiler warns of beyond
 * suppressing; hence the reflection.
 */
final class Signals {
    private Signals() {}

    /** The action runs on a thread of its own. */
    static void handle(String name, Runnable action, Log log) {
        try {
            Class<?> signalType = Class.forName("sun.misc.Signal");
            Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
            Object signal = signalType.getConstructor(String.class).newInstance(name);
            InvocationHandler call = (proxy, method, arguments) -> {
                if (method.getDeclaringClass() == Object.class) {
                    return method.invoke(action, arguments);
                }
                action.run();
                return null;
            };
            Object handler = Proxy.newProxyInstance(Signals.class.getClassLoader(), new Class<?>[] {handlerType}, call);
            Method install = signalType.getMethod("handle", signalType, handlerType);
            if (handlerType.getField("SIG_IGN").get(null).equals(install.invoke(null, signal, handler))) {
                stopIgnoring((Integer) signalType.getMethod("getNumber").invoke(signal));
                install.invoke(null, signal, handler);
            }
        } catch (ReflectiveOperationException | LinkageError failure) {
            log.warn("cannot handle SIG" + name + " (" + failure + "); use the reload and stop commands");
        }
    }

    /**
     * The JVM leaves SIGHUP alone if it finds it ignored, as under nohup. A harmless function takes its place for the
     * moment, since the default action would end the process.
     */
    private static void stopIgnoring(int number) {
        NativeLibrary libc = NativeLibrary.getProcess();
        libc.getFunction("signal").invokePointer(new Object[] {number, libc.getFunction("getpid")});
    }
}
