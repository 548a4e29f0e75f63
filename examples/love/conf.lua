function love.conf(settings)
  settings.window.title = "plsat: an island, made between frames"
  settings.window.width, settings.window.height = 768, 512
  settings.modules.audio, settings.modules.sound, settings.modules.joystick = false, false, false
end
