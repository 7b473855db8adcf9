"""The Blender extension. It runs the `bimcap` program and shows its results, and holds no engineering.

Blender installs this folder by itself, so it imports nothing from the rest of the package.
"""


def register() -> None:
    import bpy

    from . import operators, panel, settings, translations

    for cls in (*settings.CLASSES, *operators.CLASSES, *panel.CLASSES):
        bpy.utils.register_class(cls)
    bpy.types.Scene.bimcap = bpy.props.PointerProperty(type=settings.BimcapSettings)
    bpy.app.translations.register(__package__, translations.for_blender())


def unregister() -> None:
    import bpy

    from . import operators, panel, settings

    operators.Active.end()
    bpy.app.translations.unregister(__package__)
    del bpy.types.Scene.bimcap
    for cls in reversed((*settings.CLASSES, *operators.CLASSES, *panel.CLASSES)):
        bpy.utils.unregister_class(cls)
