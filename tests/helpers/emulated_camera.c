/* A USB webcam for LD_PRELOAD, so that OpenCV's real V4L2 backend can run with no hardware.
 *
 * It appears as /dev/video63, gives 640x480 in YUYV and 1280x720 in MJPG, and appends each change of a
 * control to controls.log. Its pictures are the files 0.yuyv, 1.yuyv, 0.jpg and 1.jpg in $EMULATED_CAMERA.
 * The fifth MJPG frame is damaged, as happens on a busy bus.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <linux/videodev2.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define DEVICE "/dev/video63"
#define BUFFER_BYTES (1 << 21)
#define BUFFERS 8
#define NEXT(name) ((int (*)())dlsym(RTLD_NEXT, name))

static ino_t memory_inode;
static int memory = -1, is_jpeg, frames, queue[BUFFERS], queued, dequeued;
static struct v4l2_control controls[] = {
    {V4L2_CID_AUTO_WHITE_BALANCE, 1},
    {V4L2_CID_WHITE_BALANCE_TEMPERATURE, 3400},
    {V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_APERTURE_PRIORITY},
    {V4L2_CID_EXPOSURE_ABSOLUTE, 250},
    {V4L2_CID_POWER_LINE_FREQUENCY, V4L2_CID_POWER_LINE_FREQUENCY_60HZ},
};
static const char *control_names[] = {"auto_white", "temperature", "auto_exposure", "exposure", "power_line"};

static FILE *own_file(const char *name, const char *mode) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("EMULATED_CAMERA"), name);
    return fopen(path, mode);
}

/* Each opening is a descriptor of one memory file, so the caller's own mmap and select just work. */
static int open_device(void) {
    if (memory < 0) {
        struct stat status;
        memory = memfd_create("camera", 0);
        if (ftruncate(memory, BUFFERS * BUFFER_BYTES) || fstat(memory, &status)) return -1;
        memory_inode = status.st_ino;
    }
    return dup(memory);
}

#define INTERCEPT_OPEN(name)                                              \
    int name(const char *path, int flags, ...) {                          \
        va_list rest;                                                     \
        va_start(rest, flags);                                            \
        int mode = va_arg(rest, int);                                     \
        va_end(rest);                                                     \
        return strcmp(path, DEVICE) ? NEXT(#name)(path, flags, mode) : open_device(); \
    }
INTERCEPT_OPEN(open)
INTERCEPT_OPEN(open64)

int access(const char *path, int mode) { return strcmp(path, DEVICE) ? NEXT("access")(path, mode) : 0; }

static int describe_format(struct v4l2_pix_format *format) {
    format->width = is_jpeg ? 1280 : 640;
    format->height = is_jpeg ? 720 : 480;
    format->pixelformat = is_jpeg ? V4L2_PIX_FMT_MJPEG : V4L2_PIX_FMT_YUYV;
    format->bytesperline = 2 * format->width;
    format->sizeimage = format->bytesperline * format->height;
    return 0;
}

static int deliver(struct v4l2_buffer *buffer) {
    static char picture[BUFFER_BYTES];
    char name[16];
    if (dequeued == queued) return errno = EINVAL, -1;
    usleep(1000000 / 30);
    snprintf(name, sizeof name, is_jpeg ? "%d.jpg" : "%d.yuyv", ++frames % 2);
    FILE *file = own_file(name, "rb");
    buffer->bytesused = fread(picture, 1, sizeof picture, file);
    fclose(file);
    if (is_jpeg && frames == 5) memset(picture, 0, 100);
    buffer->index = queue[dequeued++ % BUFFERS];
    buffer->length = BUFFER_BYTES;
    return pwrite(memory, picture, buffer->bytesused, (off_t)buffer->index * BUFFER_BYTES) < 0 ? -1 : 0;
}

static int use_control(unsigned request, struct v4l2_control *given) {
    for (unsigned n = 0; n < sizeof controls / sizeof *controls; n++) {
        if (controls[n].id != given->id) continue;
        if (request == VIDIOC_QUERYCTRL) ((struct v4l2_queryctrl *)given)->maximum = 10000;
        if (request == VIDIOC_G_CTRL) given->value = controls[n].value;
        if (request == VIDIOC_S_CTRL) {
            FILE *log = own_file("controls.log", "a");
            fprintf(log, "%s=%d\n", control_names[n], controls[n].value = given->value);
            fclose(log);
        }
        return 0;
    }
    return errno = EINVAL, -1;
}

int ioctl(int descriptor, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    void *data = va_arg(rest, void *);
    va_end(rest);
    struct stat status;
    if (memory < 0 || fstat(descriptor, &status) || status.st_ino != memory_inode)
        return NEXT("ioctl")(descriptor, request, data);
    struct v4l2_capability *capability = data;
    struct v4l2_format *format = data;
    struct v4l2_buffer *buffer = data;
    struct v4l2_fmtdesc *kind = data;
    struct v4l2_frmsizeenum *size = data;
    switch ((unsigned)request) {
    case VIDIOC_ENUM_FMT:
        kind->pixelformat = kind->index ? V4L2_PIX_FMT_MJPEG : V4L2_PIX_FMT_YUYV;
        return kind->index < 2 ? 0 : (errno = EINVAL, -1);
    case VIDIOC_ENUM_FRAMESIZES:
        size->type = V4L2_FRMSIZE_TYPE_DISCRETE;
        size->discrete.width = size->pixel_format == V4L2_PIX_FMT_MJPEG ? 1280 : 640;
        size->discrete.height = size->pixel_format == V4L2_PIX_FMT_MJPEG ? 720 : 480;
        return size->index < 1 ? 0 : (errno = EINVAL, -1);
    case VIDIOC_QUERYCAP:
        *capability = (struct v4l2_capability){.driver = "uvcvideo", .card = "Emulated"};
        capability->capabilities = capability->device_caps = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING;
        return 0;
    case VIDIOC_S_FMT:
        is_jpeg = format->fmt.pix.pixelformat == V4L2_PIX_FMT_MJPEG;
        return describe_format(&format->fmt.pix);
    case VIDIOC_G_FMT:
        return describe_format(&format->fmt.pix);
    case VIDIOC_S_PARM:
    case VIDIOC_G_PARM:
        ((struct v4l2_streamparm *)data)->parm.capture.timeperframe = (struct v4l2_fract){1, 30};
        return 0;
    case VIDIOC_REQBUFS:
        return queued = dequeued = 0;
    case VIDIOC_QUERYBUF:
        buffer->length = BUFFER_BYTES;
        buffer->m.offset = buffer->index * BUFFER_BYTES;
        return 0;
    case VIDIOC_QBUF:
        queue[queued++ % BUFFERS] = buffer->index;
        return 0;
    case VIDIOC_DQBUF:
        return deliver(buffer);
    case VIDIOC_STREAMON:
    case VIDIOC_STREAMOFF:
        return 0;
    case VIDIOC_QUERYCTRL:
    case VIDIOC_G_CTRL:
    case VIDIOC_S_CTRL:
        return use_control(request, data);
    }
    return errno = EINVAL, -1;
}
